#include <set>

#include "plimsoll/server/frames/frames.h"
#include "plimsoll/server/wire/values.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

// Gives a field of any of the list's types a value.
template <typename T>
void SetToSomething(std::optional<T>& field) {
  if constexpr (std::is_same_v<T, When> || std::is_same_v<T, Date>) {
    field = Day("2030-01-15");
  } else if constexpr (std::is_same_v<T, Tenor>) {
    field = Tenor::Months(3);
  } else if constexpr (std::is_enum_v<T>) {
    field = NamesOf(T{}).back().first;
  } else if constexpr (std::is_integral_v<T>) {
    field = 0;
  } else {
    field = Number("1.5");
  }
}

void SetToSomething(std::string& field) { field = "text"; }

// Returns a deal for each field of the list, with only that field set.
std::map<std::string, Deal> DealsWithOneField() {
  std::map<std::string, Deal> deals;
  ForEachDealField([&](const char* name, auto member) { SetToSomething(deals[name].*member); });
  return deals;
}

TEST_CASE("the proto file has exactly the fields of a deal", "[deal_fields]") {
  std::set<std::string> listed;
  ForEachDealField([&](const char* name, auto /*member*/) { listed.insert(name); });
  std::set<std::string> in_proto;
  const google::protobuf::Descriptor& message = *v1::Deal::descriptor();
  for (int i = 0; i < message.field_count(); ++i) in_proto.insert(message.field(i)->name());
  CHECK(in_proto == listed);
}

TEST_CASE("the proto file has exactly the products, each one higher", "[deal_fields]") {
  std::map<std::string, int> listed = {{"product_unspecified", 0}};
  for (const auto& [product, name] : NamesOf(Product{}))
    listed["product_" + std::string(name)] = static_cast<int>(product) + 1;
  std::map<std::string, int> in_proto;
  const google::protobuf::EnumDescriptor& products = *v1::Product_descriptor();
  for (int i = 0; i < products.value_count(); ++i)
    in_proto[FoldCase(products.value(i)->name())] = products.value(i)->number();
  CHECK(in_proto == listed);
}

TEST_CASE("each field of a deal travels in the proto field of its name", "[deal_fields]") {
  for (const auto& [name, deal] : DealsWithOneField()) {
    v1::Deal message;
    wire::Write(deal, &message);
    std::vector<const google::protobuf::FieldDescriptor*> set;
    v1::Deal::GetReflection()->ListFields(message, &set);
    REQUIRE(set.size() == 1);
    CHECK(set.front()->name() == name);
    Deal read;
    Must(wire::Read(message, read));
    CHECK(ToString(read) == ToString(deal));
  }
}

Deal SentInFrame(const std::string& bytes) {
  frames::Body body;
  Must(frames::ReadBody(Must(frames::ReadHeader(bytes)), bytes, body));
  return std::get<Order>(body).deal;
}

TEST_CASE("a compact frame carries each field of a deal", "[deal_fields]") {
  for (const auto& [name, deal] : DealsWithOneField()) {
    std::string bytes;
    Must(frames::AppendIn(frames::FrameVersion::kCompact, Order{.deal = deal}, 1, bytes));
    CHECK(ToString(SentInFrame(bytes)) == ToString(deal));
  }
}

TEST_CASE("a deal goes in version 1 exactly if that has room for it", "[deal_fields]") {
  std::map<std::string, Deal> deals = DealsWithOneField();
  deals["index"].index = std::string(33, 'x');
  std::set<std::string> compact;
  for (const auto& [name, deal] : deals) {
    std::string bytes;
    Must(frames::Append(Order{.deal = deal}, 1, bytes));
    CHECK(ToString(SentInFrame(bytes)) == ToString(deal));
    if (Must(frames::ReadHeader(bytes)).version == frames::FrameVersion::kFixedSize) continue;
    compact.insert(name);
    CHECK_THAT(
        ErrorOf(frames::AppendIn(frames::FrameVersion::kFixedSize, Order{.deal = deal}, 1, bytes)),
        Catch::StartsWith(name + ": "));
  }
  CHECK(compact == std::set<std::string>{"calendar", "convention", "fixed_frequency", "index",
                                         "other_frequency", "payment_lag", "stub"});
}

}  // namespace
}  // namespace plimsoll
