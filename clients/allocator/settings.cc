// jemalloc reads this setting, which asks for huge pages. An order's check touches a few cold
// objects all over the heap, and on small pages each would miss the TLB too.
extern "C" {
const char* malloc_conf = "thp:always";
}
