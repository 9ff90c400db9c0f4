#include "plimsoll/server/journal/scratch_archive.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <string>

#include "plimsoll/server/common/durable_file.h"
#include "plimsoll/server/journal/stored_book.h"
#include "plimsoll/server/journal/whole_value.h"

namespace plimsoll {
namespace {

// A record starts at a multiple of this, so that a place of 32 bits can reach 32 GiB.
constexpr size_t kPlaceBytes = 8;
constexpr uint64_t kFullFileBytes = uint64_t{31} << 30U;
constexpr size_t kBufferBytes = size_t{32} << 10U;
constexpr size_t kFirstReadBytes = 512;

Descriptor OpenNameless(const std::filesystem::path& folder) {
  if (folder.empty()) return Descriptor(memfd_create("plimsoll closed orders", MFD_CLOEXEC));
  Descriptor file(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file.get() >= 0) return file;
  // Some file systems have no such files.
  std::string name = folder / "closed-orders-XXXXXX";
  file = Descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (file.get() >= 0) unlink(name.c_str());
  return file;
}

}  // namespace

// Each record is its size in four bytes, and then its encoding.
class ScratchArchive::File final : public ArchiveFile {
 public:
  explicit File(std::filesystem::path folder) : folder_(std::move(folder)) {}

  std::optional<uint32_t> Add(const OrderState& order) override {
    const std::optional<uint32_t> place = Append(order);
    if (place) ++orders_;
    return place;
  }
  std::optional<uint32_t> Add(const Remembered<OrderChangeFact>& change) override {
    const std::optional<uint32_t> place = Append(change);
    if (place) ++changes_;
    return place;
  }
  void Read(uint32_t place, OrderState& order) const override { Decode(place, order); }
  void Read(uint32_t place, Remembered<OrderChangeFact>& change) const override {
    Decode(place, change);
  }

  bool is_full() const { return written_ >= kFullFileBytes; }
  // Orders that are amended and never closed take room too.
  uint64_t orders() const { return std::max<uint64_t>(orders_, changes_ / 2); }

 private:
  template <typename Entry>
  std::optional<uint32_t> Append(const Entry& entry) {
    thread_local std::string record;
    record.assign(sizeof(uint32_t), '\0');
    codec::Writer(record).Put(entry);
    const auto size = static_cast<uint32_t>(record.size());
    std::memcpy(record.data(), &size, sizeof(size));
    record.resize((record.size() + kPlaceBytes - 1) / kPlaceBytes * kPlaceBytes);

    const std::scoped_lock lock(mutex_);
    if (is_full() || (buffer_.size() >= kBufferBytes && !Flush())) return std::nullopt;
    const uint64_t offset = written_ + buffer_.size();
    buffer_ += record;
    return static_cast<uint32_t>(offset / kPlaceBytes);
  }

  bool Flush() {
    if (file_.get() < 0) file_ = OpenNameless(folder_);
    if (pwrite(file_.get(), buffer_.data(), buffer_.size(), static_cast<off_t>(written_.load())) !=
        std::ssize(buffer_))
      return false;
    written_ += buffer_.size();
    buffer_.clear();
    return true;
  }

  // Gives `size` bytes from the offset on, or fewer at the end of the file.
  std::string BytesAt(uint64_t offset, size_t size) const {
    {
      const std::scoped_lock lock(mutex_);
      if (offset >= written_) return buffer_.substr(offset - written_, size);
    }
    std::string bytes(size, '\0');
    const ssize_t got = pread(file_.get(), bytes.data(), size, static_cast<off_t>(offset));
    PLIMSOLL_CHECK(got > 0 && "a closed order cannot be read from the disk");
    bytes.resize(static_cast<size_t>(got));
    return bytes;
  }

  template <typename Entry>
  void Decode(uint32_t place, Entry& entry) const {
    const uint64_t offset = uint64_t{place} * kPlaceBytes;
    std::string record = BytesAt(offset, kFirstReadBytes);
    uint32_t size = 0;
    std::memcpy(&size, record.data(), sizeof(size));
    if (size > record.size()) record = BytesAt(offset, size);
    absl::StatusOr<Entry> decoded =
        DecodeWhole<Entry>(std::string_view(record).substr(sizeof(size), size - sizeof(size)));
    PLIMSOLL_CHECK(decoded.ok() && "a closed order on the disk is damaged");
    entry = *std::move(decoded);
  }

  const std::filesystem::path folder_;
  std::atomic<uint64_t> orders_ = 0;
  std::atomic<uint64_t> changes_ = 0;
  mutable std::mutex mutex_;
  Descriptor file_;  // It is opened when the buffer first fills.
  std::atomic<uint64_t> written_ = 0;
  std::string buffer_;  // These records follow those that have been written.
};

std::shared_ptr<ArchiveFile> ScratchArchive::Current() {
  const std::scoped_lock lock(mutex_);
  if (current_ != nullptr && !current_->is_full()) return current_;
  if (current_ != nullptr) orders_of_full_files_ += current_->orders();
  return current_ = std::make_shared<File>(folder_);
}

void ScratchArchive::Rotate() {
  const std::scoped_lock lock(mutex_);
  current_ = nullptr;
  orders_of_full_files_ = 0;
}

uint64_t ScratchArchive::recent_orders() const {
  const std::scoped_lock lock(mutex_);
  return orders_of_full_files_ + (current_ != nullptr ? current_->orders() : 0);
}

}  // namespace plimsoll
