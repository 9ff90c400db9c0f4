#pragma once

#include <functional>
#include <tuple>
#include <variant>

#include "plimsoll/server/api/commands/table.h"
#include "plimsoll/server/journal/journal_writer.h"

// Admits and runs a command of table.h. Nothing here allocates or makes a virtual call of its own.
namespace plimsoll {

// Lets an identified caller reach a command. A batch or a stream is admitted once, by its own row,
// and the commands inside it are not admitted again.
//
// It checks the role, the rate, the number of open calls and the routing, in that order, and then
// runs `work` in the caller's name. Only the transport knows when a call is over, so it supplies
// `count_open_call`, which is called for members and monitors.
template <typename CountOpenCall, typename Work>
absl::Status Admit(const CommandRules& rules, const CallContext& call,
                   const CountOpenCall& count_open_call, const Work& work) {
  Caller& caller = call.caller;
  PLIMSOLL_TRY(caller.CheckRole(rules.roles));
  PLIMSOLL_TRY(caller.Spend(1));
  if (caller.is_reader()) PLIMSOLL_TRY(count_open_call());
  if (rules.routing == Routing::kShard && call.backend.membership == nullptr) return NotInCluster();
  // The HTTP monitor passes a primary's commands on to the primaries, so a standby may take them.
  if (rules.routing != Routing::kAnyServer && call.transport != Transport::kHttp)
    PLIMSOLL_TRY(call.backend.CheckServing());
  const ScopedCallerName acting(caller.token().name);
  return caller.is_reader() && rules.limits == Limits::kMetered ? caller.Metered(work) : work();
}

// Deduces a handler's input, and finds the object that it is called on.
namespace dispatch {

template <typename... Parameters>
using First = std::tuple_element_t<0, std::tuple<std::decay_t<Parameters>..., std::monostate>>;

template <typename Result, typename Owner, typename... Parameters>
First<Parameters...> Input(Result (Owner::*)(Parameters...));
template <typename Result, typename Owner, typename... Parameters>
First<Parameters...> Input(Result (Owner::*)(Parameters...) const);
template <typename Result, typename... Parameters>
First<Parameters...> Input(Result (*)(const CallContext&, Parameters...));

template <typename Method>
Book& Target(Method Book::* /*handler*/, const CallContext& call) {
  return call.backend.book;
}
template <typename Method>
CallerView Target(Method CallerView::* /*handler*/, const CallContext& call) {
  return {call.backend.book, call.caller};
}
template <typename Function>
std::reference_wrapper<const CallContext> Target(Function* /*handler*/, const CallContext& call) {
  return call;
}

// Calls the handler with as many of the input and the figures as it takes.
template <auto kHandler, typename In>
auto Invoke(const CallContext& call, const In& input, Figures figures) {
  auto&& target = Target(kHandler, call);
  if constexpr (std::is_invocable_v<decltype(kHandler), decltype(target), const In&, Figures>) {
    return std::invoke(kHandler, target, input, figures);
  } else if constexpr (std::is_same_v<In, std::monostate>) {
    return std::invoke(kHandler, target);
  } else {
    return std::invoke(kHandler, target, input);
  }
}

// Gives a handler that cannot fail, or that has no result, the same kind of return as the others.
template <typename T>
absl::StatusOr<T> AsResult(T value);
template <typename T>
absl::StatusOr<T> AsResult(absl::StatusOr<T> result);
absl::StatusOr<std::monostate> AsResult(absl::Status status);

}  // namespace dispatch

template <const auto& kRow>
concept HasHandler = !std::is_same_v<std::decay_t<decltype(kRow.handler)>, InTransport>;

// A command with no input, or with no result, has std::monostate in its place.
template <const auto& kRow>
using InputOf = decltype(dispatch::Input(kRow.handler));
template <const auto& kRow>
using ResultOf = decltype(dispatch::AsResult(
    dispatch::Invoke<kRow.handler>(std::declval<CallContext>(), InputOf<kRow>(), {})));

// Calls the handler of a command that has been admitted, and records its metrics. The transport
// waits for the journal afterwards, because it may let one wait cover several commands.
template <const auto& kRow>
ResultOf<kRow> Run(const CallContext& call, const InputOf<kRow>& input,
                   Figures figures = Figures::kAll) {
  // The engine has no clock, and dates any call that a change gives rise to by this time.
  if constexpr (kRow.wait != JournalWait::kNo) call.backend.book.SetTime(UtcNow());
  const auto invoke = [&] { return dispatch::Invoke<kRow.handler>(call, input, figures); };
  if constexpr (kRow.step.has_value()) {
    Metrics* const metrics = call.backend.metrics;
    ResultOf<kRow> result = TimeStep(metrics, call.transport, kRow.step.value_or(Step{}), invoke);
    if constexpr (std::is_same_v<ResultOf<kRow>, absl::StatusOr<Decision>>) {
      if (metrics != nullptr && result.ok()) metrics->CountDecision(result->reason);
    } else if constexpr (std::is_same_v<ResultOf<kRow>, absl::StatusOr<TradeResult>>) {
      if (metrics != nullptr && result.ok() && !result->repeated) metrics->CountFill(result->flag);
    }
    return result;
  } else if constexpr (std::is_same_v<decltype(invoke()), absl::Status>) {
    PLIMSOLL_TRY(invoke());
    return std::monostate();
  } else {
    return invoke();
  }
}

}  // namespace plimsoll
