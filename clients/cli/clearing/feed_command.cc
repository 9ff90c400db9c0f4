#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "plimsoll/clients/cli/clearing/value_settings.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

struct FeedArguments : CommonArguments {
  ServerLink server;
};

// Reads ticks from standard input. Each line is one, with commas between its FACTOR=VALUE.
class TickLines {
 public:
  // Gives nothing at the end, at a bad line, or once a stop is requested.
  std::optional<NamedValues> Next(const std::stop_token& stop) {
    while (const std::optional<std::string> line = NextLine(stop)) {
      NamedValues tick;
      fault_ = At(fmt::format("standard input, line {}", ++number_), Parse(*line, tick));
      if (!fault_.ok()) break;
      if (!tick.empty()) return tick;
    }
    return std::nullopt;
  }

  const absl::Status& fault() const { return fault_; }

 private:
  static constexpr size_t kLongestLine = size_t{1} << 20U;
  static constexpr int kPollMilliseconds = 100;

  static absl::Status Parse(std::string_view line, NamedValues& tick) {
    constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
    if (line.size() > kLongestLine) return BadInput("is longer than 1 MiB");
    if (!IsUtf8(line) || line.find('\0') != std::string_view::npos)
      return BadInput("is not UTF-8 text");
    if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    while (!line.empty()) {
      const std::string_view setting = line.substr(0, line.find(','));
      line.remove_prefix(std::min(line.size(), setting.size() + 1));
      if (Trim(setting).starts_with('=') || std::ranges::count(setting, '=') > 1)
        return BadInput("{} is not one FACTOR=VALUE; put a comma between two", Quote(setting));
      if (!Trim(setting).empty()) PLIMSOLL_TRY(AddSetting(Trim(setting), tick));
    }
    return absl::OkStatus();
  }

  std::optional<std::string> NextLine(const std::stop_token& stop) {
    size_t end = unread_.find_first_of("\r\n");
    for (; end == std::string::npos && !at_end_ && unread_.size() <= kLongestLine;
         end = unread_.find_first_of("\r\n")) {
      if (stop.stop_requested()) return std::nullopt;
      if (pollfd input{STDIN_FILENO, POLLIN, 0}; poll(&input, 1, kPollMilliseconds) <= 0) continue;
      std::array<char, 4'096> more{};
      const ssize_t got = read(STDIN_FILENO, more.data(), more.size());
      at_end_ = got <= 0;
      if (!at_end_) unread_.append(more.data(), static_cast<size_t>(got));
    }
    if (unread_.empty()) return std::nullopt;
    if (end == std::string::npos) return std::exchange(unread_, {});
    std::string line = unread_.substr(0, end);
    // The \n of a \r\n is read as an empty line, which must not count.
    if (std::exchange(after_return_, unread_[end] == '\r') && unread_.front() == '\n') --number_;
    unread_.erase(0, end + 1);
    return line;
  }

  std::string unread_;
  bool at_end_ = false;
  bool after_return_ = false;
  size_t number_ = 0;
  absl::Status fault_;
};

absl::Status RunFeed(const FeedArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  TickLines lines;
  uint64_t ticks = 0;
  uint64_t version = 0;
  size_t refused = 0;
  PLIMSOLL_TRY(client.FeedPrices(
      std::bind_front(&TickLines::Next, &lines), [&](const PricesResult& result, uint64_t so_far) {
        Warn(result.warnings);
        for (const auto& [name, reason] : result.refused)
          Warn(std::array{fmt::format("{} is refused: {}", Quote(name), reason)});
        refused += result.refused.size();
        ticks = so_far;
        version = result.market_version;
      }));
  PLIMSOLL_TRY(lines.fault());
  if (ticks == 0) return BadInput("standard input: has no tick, such as fx.USD=74.5");
  JsonWriter json;
  json.Field("ticks", ticks);
  json.Field("refused", refused);
  json.Field("market_version", version);
  Print(arguments.json ? json.Finish()
                       : fmt::format("Ticks: {}. Refused values: {}. Market {} is running.\n",
                                     ticks, refused, version));
  return absl::OkStatus();
}

}  // namespace

void AddFeedCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunFeed, "feed", "Stream prices from standard input, a line for each tick",
                {"feed --server 127.0.0.1:7460"});
  AddServer(command, arguments.server);
}

}  // namespace plimsoll
