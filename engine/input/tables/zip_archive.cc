#include "plimsoll/engine/input/tables/zip_archive.h"

#include <zip.h>

#include <algorithm>
#include <array>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {
namespace {

constexpr zip_int64_t kMostEntries = 10'000;

}  // namespace

absl::StatusOr<ZipArchive> ZipArchive::Open(std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* opened = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (opened == nullptr) {
    zip_source_free(source);
    return BadInput("is a zip or xlsx file that is damaged or cut short");
  }
  ZipArchive archive;
  archive.archive_.reset(opened, zip_discard);
  const zip_int64_t entries = zip_get_num_entries(opened, 0);
  if (entries > kMostEntries) return BadInput("holds more than {} files", kMostEntries);
  for (zip_int64_t i = 0; i < entries; ++i) {
    const char* found = zip_get_name(opened, static_cast<zip_uint64_t>(i), 0);
    const std::string_view name = found == nullptr ? "/" : found;
    const std::string_view leaf = name.substr(name.rfind('/') + 1);
    if (!leaf.empty() && !leaf.starts_with('.')) archive.names_.emplace_back(name);
  }
  return archive;
}

bool ZipArchive::Has(std::string_view name) const { return std::ranges::count(names_, name) > 0; }

absl::StatusOr<std::string> ZipArchive::Unpack(const std::string& name) {
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen(archive_.get(), name.c_str(), 0), zip_fclose);
  if (!file)
    return BadInput("{} cannot be unpacked: {}", Quote(name), zip_strerror(archive_.get()));
  std::string bytes;
  std::array<char, 65'536> block{};
  while (true) {
    const zip_int64_t size = zip_fread(file.get(), block.data(), block.size());
    if (size == 0) return bytes;
    if (size < 0) return BadInput("{} is damaged: {}", Quote(name), zip_file_strerror(file.get()));
    unpacked_bytes_ += static_cast<size_t>(size);
    if (unpacked_bytes_ > kLargestTableBytes) {
      return BadInput("unpacks to more than {} MiB", kLargestTableBytes >> 20U);
    }
    bytes.append(block.data(), static_cast<size_t>(size));
  }
}

}  // namespace plimsoll
