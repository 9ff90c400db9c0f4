#include "plimsoll/server/frames/compact_order.h"

#include "plimsoll/engine/markets/common/product_form.h"

namespace plimsoll::frames {
namespace {

// This bit of an order's set of fields says that its last day follows the deal's own fields.
constexpr FieldSet kHasGoodUntil = FieldSet{1} << 63U;

template <typename Field>
void LayCompactField(auto& io, std::string_view name, Field& field) {
  if constexpr (std::is_same_v<std::remove_const_t<Field>, std::string>) {
    io.CountedText(name, field);
  } else {
    io(name, field);
  }
}

template <typename Name>
Name ReadName(FieldReader& reader, std::string_view field) {
  std::string text;
  reader.CountedText(field, text);
  return Name(std::move(text));
}

}  // namespace

void WriteCompact(const Order& order, OrderUse use, FieldWriter& writer) {
  writer.CountedText("account", order.account.text());
  if (use == OrderUse::kPlace) writer.CountedText("id", order.id.text());
  const bool has_last_day = use == OrderUse::kPlace && order.good_until;
  writer.Plain(GivenFields(order.deal) | (has_last_day ? kHasGoodUntil : 0));
  ForEachDealField([&](std::string_view name, auto member) {
    if (IsSet(order.deal.*member)) LayCompactField(writer, name, order.deal.*member);
  });
  if (has_last_day) writer("good_until", order.good_until);
}

void ReadCompact(FieldReader& reader, OrderUse use, Order& order) {
  order.account = ReadName<AccountId>(reader, "account");
  if (use == OrderUse::kPlace) order.id = ReadName<OrderId>(reader, "id");
  FieldSet given = 0;
  reader.Plain(given);
  const bool has_last_day = use == OrderUse::kPlace && (given & kHasGoodUntil) != 0;
  if (has_last_day) given &= ~kHasGoodUntil;
  ForEachDealField([&](std::string_view name, auto member) {
    const bool is_given = (given & 1U) != 0;
    given >>= 1U;
    if (!is_given) return;
    LayCompactField(reader, name, order.deal.*member);
    if (!IsSet(order.deal.*member)) reader.Fail(name, "is marked as given, but is empty");
  });
  // Passing over a field that is newer than this release would change the deal.
  if (given != 0) reader.Fail("fields", "has a bit that this server does not know");
  if (has_last_day) {
    reader("good_until", order.good_until);
    if (!order.good_until) reader.Fail("good_until", "is marked as given, but is empty");
  }
  reader.CheckNothingIsLeft();
}

}  // namespace plimsoll::frames
