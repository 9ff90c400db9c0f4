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

TEST_CASE("a frame carries each field of a deal, or refuses it by name", "[deal_fields]") {
  for (const auto& [name, deal] : DealsWithOneField()) {
    std::string bytes;
    if (const absl::Status sent = frames::Append(Order{.deal = deal}, 1, bytes); !sent.ok()) {
      CHECK(ErrorOf(sent) == name + ": has no place in a frame; send this deal over gRPC");
      continue;
    }
    frames::Body body;
    Must(frames::ReadBody(Must(frames::ReadHeader(bytes)), bytes, body));
    CHECK(ToString(std::get<Order>(body).deal) == ToString(deal));
  }
}

}  // namespace
}  // namespace plimsoll
