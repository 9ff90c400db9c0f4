#include "plimsoll/server/json/json_questions.h"

#include <functional>

#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/server/json/json_reader.h"

namespace plimsoll {
namespace {

using Kind = JsonValue::Kind;
using Take = std::function<absl::Status(const JsonValue&)>;

struct Member {
  std::string key;
  Take take;
  bool required = false;
};

absl::Status Expect(const JsonValue& value, Kind kind) {
  if (value.kind == kind) return absl::OkStatus();
  return BadInput("must be {}", kind == Kind::kText   ? "a string or a number"
                                : kind == Kind::kList ? "a list"
                                                      : "an object");
}

absl::Status ReadObject(const JsonValue& object, const std::vector<Member>& members) {
  PLIMSOLL_TRY(Expect(object, Kind::kObject));
  for (const JsonValue& value : object.members) {
    const auto member = std::ranges::find(members, value.key, &Member::key);
    if (member == members.end()) {
      std::vector<std::string> known(members.size());
      std::ranges::transform(members, known.begin(), &Member::key);
      return BadInput("{} is an unknown key; {}", Quote(value.key), Suggest(value.key, known));
    }
    if (value.kind == Kind::kNull && !member->required) continue;
    const absl::Status taken = member->take(value);
    // A list's errors name their entries.
    PLIMSOLL_TRY(MessageOf(taken).starts_with(value.key + "[") ? taken : At(value.key, taken));
  }
  for (const Member& member : members) {
    if (member.required && std::ranges::count(object.members, member.key, &JsonValue::key) == 0)
      return BadInput("{}: is missing", member.key);
  }
  return absl::OkStatus();
}

template <typename Name>
Take Into(Name& out) {
  return [&out](const JsonValue& value) {
    out = Name(value.text);
    return Expect(value, Kind::kText);
  };
}

Take Into(Decimal& out) {
  return [&out](const JsonValue& value) {
    PLIMSOLL_TRY(Expect(value, Kind::kText));
    PLIMSOLL_ASSIGN(out, ParseNumber(value.text));
    return absl::OkStatus();
  };
}

// Calls set(key, text) for each member that is not null.
template <typename Set>
Take EachText(Set set) {
  return [set](const JsonValue& object) {
    PLIMSOLL_TRY(Expect(object, Kind::kObject));
    for (const JsonValue& value : object.members) {
      if (value.kind == Kind::kNull) continue;
      PLIMSOLL_TRY(At(Quote(value.key), Expect(value, Kind::kText)));
      PLIMSOLL_TRY(set(value.key, value.text));
    }
    return absl::OkStatus();
  };
}

Take Into(Deal& out) {
  return EachText([&out](const std::string& key, const std::string& text) {
    return SetDealField(out, key, text);
  });
}

// members_of(entry) says where each object of the list goes.
template <typename Entry, typename MembersOf>
Take Each(std::vector<Entry>& out, MembersOf members_of) {
  return [&out, members_of](const JsonValue& list) {
    PLIMSOLL_TRY(Expect(list, Kind::kList));
    PLIMSOLL_TRY(Basket::CheckSize(list.members.size()));
    for (const JsonValue& object : list.members) {
      const std::string place = fmt::format("{}[{}]", list.key, out.size());
      PLIMSOLL_TRY(At(place, ReadObject(object, members_of(out.emplace_back()))));
    }
    return absl::OkStatus();
  };
}

absl::Status ReadBody(std::string_view json, const std::vector<Member>& members) {
  const absl::StatusOr<JsonValue> body = ParseJson(json);
  PLIMSOLL_TRY(At("the body", body.ok() ? Expect(*body, Kind::kObject) : body.status()));
  return ReadObject(*body, members);
}

}  // namespace

absl::Status ReadQuestion(std::string_view json, Basket& out) {
  using Members = std::vector<Member>;
  const auto of_order = [](Cancellation& one) {
    return Members{{"account", Into(one.account)}, {"id", Into(one.order), true}};
  };
  const auto of_ending = [](TradeCancellation& one) {
    return Members{{"account", Into(one.account)}, {"id", Into(one.trade), true}};
  };
  const auto of_trade = [](Row<Trade>& row) {
    return Members{{"account", Into(row.command.account)}, {"deal", Into(row.command.deal), true}};
  };
  const auto of_move = [](Row<CollateralMove>& row) {
    return Members{{"account", Into(row.command.account)},
                   {"asset", Into(row.command.asset), true},
                   {"amount", Into(row.command.amount), true}};
  };
  return ReadBody(json, {{"account", Into(out.account)},
                         {"order_cancellations", Each(out.order_cancellations, of_order)},
                         {"trade_cancellations", Each(out.trade_cancellations, of_ending)},
                         {"trades", Each(out.trades, of_trade)},
                         {"collateral", Each(out.collateral, of_move)}});
}

absl::Status ReadQuestion(std::string_view json, SizeQuery& out) {
  return ReadBody(json, {{"account", Into(out.account), true},
                         {"deal", Into(out.deal), true},
                         {"step", Into(out.step)}});
}

absl::Status ReadQuestion(std::string_view json, StressQuery& out) {
  const auto add = [&out](const std::string& key, const std::string& text) {
    out.shifts[key] = text;
    return absl::OkStatus();
  };
  RequestId saved;
  PLIMSOLL_TRY(ReadBody(
      json, {{"account", Into(out.account)}, {"shifts", EachText(add)}, {"saved", Into(saved)}}));
  out.saved = saved.text();
  return out.shifts.empty() && saved.empty()
             ? BadInput("shifts: is missing or empty, and no saved stress is named")
             : absl::OkStatus();
}

}  // namespace plimsoll
