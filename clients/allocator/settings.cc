// jemalloc reads this. A check touches a few cold objects all over the heap, and on small pages
// each would miss the TLB too.
extern "C" {
const char* malloc_conf = "thp:always";
}
