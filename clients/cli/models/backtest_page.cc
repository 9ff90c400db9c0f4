#include "plimsoll/clients/cli/models/backtest_chart.h"
#include "plimsoll/clients/cli/models/backtest_report.h"
#include "plimsoll/clients/report/quoting.h"

namespace plimsoll {
namespace {

constexpr std::string_view kHead = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Plimsoll backtest</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1b2430; background: #fff; max-width: 1010px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { margin: 1.6em 0 .3em; } h3 { margin: 1.2em 0 .3em; } small { font-weight: 400; color: #566170; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .25em .6em; text-align: right; border-bottom: 1px solid #dde1e7; white-space: nowrap; }
th:first-child { text-align: left; }
details table { width: auto; }
.green { color: #146c2e; } .yellow { color: #8a6100; } .red { color: #b3261e; font-weight: 600; }
.warning { background: #fff4d6; padding: .4em .7em; }
svg { width: 100%; } svg text { font-size: 12px; fill: #566170; }
polyline { fill: none; stroke: currentColor; stroke-width: 1; }
.grid { stroke: #e7eaee; } path.loss { stroke: currentColor; } circle { fill: currentColor; stroke: #fff; }
.loss { color: #98a2b0; } .exception { color: #d1242f; } .historical { color: #1f77b4; }
.fhs { color: #d97b00; } .hypothetical { color: #8250df; }
.combined { color: #1b2430; } polyline.combined { stroke-width: 1.4; }
.key { margin: 0; font-size: 13px; } .key b { margin-left: .9em; }
</style>
)";

std::string Cells(std::string_view tag, const std::vector<std::string>& cells) {
  std::string html;
  for (const std::string& cell : cells) {
    const bool light = cell == "green" || cell == "yellow" || cell == "red";
    html += fmt::format("<{0}{1}>{2}</{0}>", tag, light ? fmt::format(" class=\"{}\"", cell) : "",
                        HtmlText(cell));
  }
  return html;
}

std::string SetTable(const Backtest& backtest, size_t set) {
  const MarginTrack& sample = backtest.accounts.front().tracks[set];
  std::string html = fmt::format(
      "<h3>{} <small>over {} observation dates, tested at {:.6g}% on {} days</small></h3>\n"
      "<div class=\"wide\"><table>\n<tr><th>account</th>{}</tr>\n",
      sample.name, sample.horizon, 100 * sample.confidence, sample.coverage.tested_days,
      Cells("th", CoverageHeader()));
  for (const AccountBacktest& account : backtest.accounts) {
    html += fmt::format("<tr><th scope=\"row\">{}</th>{}</tr>\n", HtmlText(account.account.text()),
                        Cells("td", CoverageCells(account.tracks[set].coverage)));
  }
  return html + "</table></div>\n";
}

std::string ExceptionList(const std::vector<Date>& dates, const MarginTrack& track) {
  if (track.coverage.exceptions == 0) return "<p>No loss passed the combined margin.</p>\n";
  std::string html = fmt::format(
      "<details><summary>Losses that passed the combined margin: "
      "{}</summary>\n<table><tr>{}</tr>\n",
      track.coverage.exceptions, Cells("th", {"date", "margin", "loss", "uncovered"}));
  for (const size_t day : track.ExceptionDays()) {
    const double margin = track.margins[day];
    const double loss = track.losses[day];
    html += fmt::format("<tr>{}</tr>\n",
                        Cells("td", {dates[day].ToString(), FormatAmount(margin),
                                     FormatAmount(loss), FormatAmount(loss - margin)}));
  }
  return html + "</table></details>\n";
}

std::string AccountSection(const std::vector<Date>& dates, const AccountBacktest& account) {
  std::string html = fmt::format("<h2>{}</h2>\n<p class=\"key\">Logarithmic scale.",
                                 HtmlText(account.account.text()));
  for (const MarginTrack& track : account.tracks) {
    html += fmt::format(" <b class=\"{0}\">&#9473;</b> {0} margin", track.name);
  }
  html +=
      R"( <b class="loss">&#9475;</b> loss that followed <b class="exception">&#9679;</b> exception</p>)";
  return html + BacktestChart(dates, account) + ExceptionList(dates, account.tracks.back());
}

}  // namespace

std::string BacktestPage(const Backtest& backtest) {
  std::string html = fmt::format(
      "{}<h1>Margin backtest</h1>\n<p>{} days from {} to {}, in {}. Each day's margin is set from "
      "what was known that day. An exception is a loss above it. The combined margin is the "
      "largest "
      "of the sets'. A small p-value means that the rate of exceptions is not the expected one "
      "(Kupiec), or that they come in runs (independence).</p>\n",
      kHead, backtest.dates.size(), backtest.dates.front().ToString(),
      backtest.dates.back().ToString(), HtmlText(backtest.base_currency));
  for (const std::string& warning : backtest.warnings) {
    html += fmt::format("<p class=\"warning\">Warning: {}</p>\n", HtmlText(warning));
  }
  const size_t sets = backtest.accounts.front().tracks.size();
  html += "<h2>Coverage</h2>\n" + SetTable(backtest, sets - 1);
  for (size_t set = 0; set + 1 < sets; ++set) html += SetTable(backtest, set);
  for (const AccountBacktest& account : backtest.accounts)
    html += AccountSection(backtest.dates, account);
  return html + "</html>\n";
}

}  // namespace plimsoll
