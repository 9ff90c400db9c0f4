#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "plimsoll/server/wire/commands.h"
#include "plimsoll/server/wire/risk.h"

namespace plimsoll::wire {

// Sends lists down a stream in pages that stay far below gRPC's limit on a message.
template <typename Page>
class PageWriter {
 public:
  template <typename Stream>
  explicit PageWriter(Stream& stream)
      : send_([&stream](const Page& page) { return stream.Write(page); }) {}

  // `add` is the page's method that appends one entry.
  template <typename Item, typename Message>
  void Add(const std::vector<Item>& items, Message* (Page::*add)()) {
    for (const Item& item : items) {
      if (!AddOne(item, add)) return;
    }
  }

  // Returns false once the reader has gone.
  template <typename Item, typename Message>
  bool AddOne(const Item& item, Message* (Page::*add)()) {
    if constexpr (IsMessage<Message>) {
      if (open_) Write(item, (page_.*add)());
    } else {
      if (open_) *(page_.*add)() = ToWire<Message>(item);
    }
    if (++entries_ == kPageEntries) Flush();
    return open_;
  }

  Page& page() { return page_; }
  bool is_open() const { return open_; }

  // `stamp` is called on each page just before it is sent, to fill the fields that all pages carry.
  void Stamp(std::function<void(Page&)> stamp) { stamp_ = std::move(stamp); }

  // Sends the current page, even if it is empty.
  void Flush() {
    if (stamp_) stamp_(page_);
    open_ = open_ && send_(page_);
    page_.Clear();
    entries_ = 0;
  }

 private:
  static constexpr size_t kPageEntries = 1'000;

  std::function<bool(const Page&)> send_;
  std::function<void(Page&)> stamp_;
  Page page_;
  size_t entries_ = 0;
  bool open_ = true;
};

}  // namespace plimsoll::wire
