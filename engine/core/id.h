#pragma once

#include <compare>
#include <string>
#include <utility>

namespace plimsoll {

// An Id is a name that the caller chooses for an account, an order, a trade or a request. The tag
// makes each kind its own type, so that one cannot be passed for another.
template <typename Tag>
class Id {
 public:
  Id() = default;
  explicit Id(std::string text) : text_(std::move(text)) {}

  const std::string& text() const { return text_; }
  bool empty() const { return text_.empty(); }
  auto operator<=>(const Id&) const = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Id& id) {
    return Hash::combine(std::move(hash), id.text_);
  }

 private:
  std::string text_;
};

using AccountId = Id<struct AccountTag>;
using OrderId = Id<struct OrderTag>;
using TradeId = Id<struct TradeTag>;
using RequestId = Id<struct RequestTag>;

}  // namespace plimsoll
