#include "plimsoll/engine/input/tables/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr const char* kNoSuchFile = "plimsoll/no-such-file";

using namespace std::string_view_literals;

size_t LineAt(std::string_view text, size_t offset) {
  return 1 + static_cast<size_t>(std::ranges::count(text.substr(0, offset), '\n'));
}

absl::StatusOr<Text> Convert(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return absl::InternalError(fmt::format("this system cannot convert from {}", encoding));
  }
  std::string utf8(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());  // The cast is safe, since iconv only reads it.
  char* out = utf8.data();
  size_t in_left = bytes.size();
  size_t out_left = utf8.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  utf8.resize(utf8.size() - out_left);
  if (in_left > 0) return BadInput("line {}: is not valid {}", LineAt(utf8, utf8.size()), encoding);
  return Text{std::move(utf8), encoding};
}

// Fails unless the bytes look like Russian in windows-1251, where high bytes come in whole words. A
// lone high byte among Latin letters is an accent in some other code page, and valid UTF-8 among
// other bytes means mixed encodings.
absl::Status CheckLooksCyrillic(std::string_view bytes) {
  const auto is_high = [](char c) { return static_cast<unsigned char>(c) >= 0xC0; };
  const auto is_latin = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  size_t in_words = 0;
  size_t strays = 0;
  size_t first_stray = 0;
  for (size_t i = 1; i < bytes.size(); ++i) {
    const char a = bytes[i - 1];
    const char b = bytes[i];
    const bool utf8_pair =
        (a == '\xD0' || a == '\xD1' || a == '\xC3') && IsUtf8(bytes.substr(i - 1, 2));
    // Chinese or Japanese text, read as windows-1251, shows up as Serbian and Ukrainian letters and
    // rare signs.
    const bool foreign =
        static_cast<unsigned char>(b) >= 0x80 && !is_high(b) &&
        "\x85\x93\x94\x96\x97\xA0\xA8\xAB\xB8\xB9\xBB"sv.find(b) == std::string_view::npos;
    if (utf8_pair || foreign || (is_high(a) && is_latin(b)) || (is_latin(a) && is_high(b))) {
      if (strays++ == 0) first_stray = i;
    } else if (is_high(a) && is_high(b)) {
      ++in_words;
    }
  }
  if (2 * strays <= in_words) return absl::OkStatus();
  return BadInput("line {}: the encoding is neither UTF-8 nor windows-1251; save the file as UTF-8",
                  LineAt(bytes, first_stray));
}

absl::StatusOr<Text> DecodeAny(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> kMarks = {{
      {"\xEF\xBB\xBF"sv, "UTF-8"},
      {"\xFF\xFE\0\0"sv, "UTF-32LE"},
      {"\0\0\xFE\xFF"sv, "UTF-32BE"},
      {"\xFF\xFE"sv, "UTF-16LE"},
      {"\xFE\xFF"sv, "UTF-16BE"},
  }};
  for (const auto& [mark, encoding] : kMarks) {
    if (bytes.starts_with(mark)) return Convert(bytes.substr(mark.size()), encoding);
  }
  // Digits and separators in UTF-16 leave every other byte zero.
  std::array<size_t, 2> zeros = {0, 0};
  const std::string_view head = bytes.substr(0, 4096);
  for (size_t i = 0; i < head.size(); ++i) zeros.at(i % 2) += head[i] == '\0' ? 1 : 0;
  if (8 * std::max(zeros[0], zeros[1]) > head.size()) {
    return Convert(bytes, zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE");
  }
  if (IsUtf8(bytes)) return Text{std::string(bytes), "UTF-8"};
  PLIMSOLL_TRY(CheckLooksCyrillic(bytes));
  return Convert(bytes, "windows-1251");
}

}  // namespace

std::string Label(const std::filesystem::path& path) {
  return Escape(path.lexically_normal().string());
}

absl::Status NoSuchFile(std::string_view cause) {
  absl::Status status = BadInput("{}", cause);
  status.SetPayload(kNoSuchFile, absl::Cord());
  return status;
}

bool IsNoSuchFile(const absl::Status& status) { return status.GetPayload(kNoSuchFile).has_value(); }

absl::StatusOr<std::string> ReadBytes(const std::filesystem::path& path, size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) return BadInput("is a folder, not a file");
  absl::Status too_large = BadInput("is larger than {} MiB", most_bytes / kMebibyte);
  if (std::filesystem::is_regular_file(path, ignored) &&
      std::filesystem::file_size(path, ignored) > most_bytes) {
    return too_large;
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    const int error = errno;
    const std::string cause = "cannot be opened: " + std::generic_category().message(error);
    return error == ENOENT ? NoSuchFile(cause) : BadInput("{}", cause);
  }
  std::string bytes;
  std::array<char, 65'536> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), static_cast<size_t>(file.gcount()));
    if (bytes.size() > most_bytes) return too_large;  // A pipe's size is not known in advance.
  }
  if (file.bad()) return absl::DataLossError("cannot be read to its end");
  return bytes;
}

absl::StatusOr<Text> Decode(std::string_view bytes) {
  PLIMSOLL_ASSIGN(Text text, DecodeAny(bytes));
  // DOS programs end a file with Ctrl-Z.
  if (text.utf8.ends_with('\x1A')) text.utf8.pop_back();
  if (const size_t zero = text.utf8.find('\0'); zero != std::string::npos) {
    return BadInput("line {}: has a zero byte, so this is not a text file",
                    LineAt(text.utf8, zero));
  }
  return text;
}

}  // namespace plimsoll
