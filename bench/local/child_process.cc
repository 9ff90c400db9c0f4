#include "plimsoll/bench/local/child_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <thread>
#include <utility>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

std::vector<std::string> ChildProcess::Serve(std::vector<std::string> flags) {
  flags.insert(flags.begin(), {PLIMSOLL_BINARY, "serve"});
  return flags;
}

ChildProcess::ChildProcess(std::vector<std::string> command, std::filesystem::path log)
    : command_(std::move(command)), log_(std::move(log)) {
  Start();
}

void ChildProcess::Start() {
  PLIMSOLL_CHECK(pid_ == 0);
  printed_before_ = Printed().size();
  std::vector<char*> arguments;
  arguments.reserve(command_.size() + 1);
  for (std::string& word : command_) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  const Descriptor log(open(log_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600));
  PLIMSOLL_CHECK(log.get() >= 0);
  pid_ = fork();
  PLIMSOLL_CHECK(pid_ >= 0);
  if (pid_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(log.get(), stream);
  closefrom(STDERR_FILENO + 1);
  execvp(arguments.front(), arguments.data());
  _exit(127);
}

void ChildProcess::Signal(int signal) const {
  if (pid_ != 0) kill(pid_, signal);
}

void ChildProcess::Pause() const {
  Signal(SIGSTOP);
  siginfo_t change{};
  if (pid_ != 0) waitid(P_PID, static_cast<id_t>(pid_), &change, WSTOPPED | WEXITED | WNOWAIT);
}

void ChildProcess::Stop(int signal) {
  Signal(signal);
  if (pid_ != 0) waitpid(std::exchange(pid_, 0), nullptr, 0);
}

bool ChildProcess::IsRunning() {
  if (pid_ != 0 && waitpid(pid_, nullptr, WNOHANG) != 0) pid_ = 0;
  return pid_ != 0;
}

bool ChildProcess::HasThread(const std::string& name) const {
  std::error_code gone;
  for (const auto& task :
       std::filesystem::directory_iterator(fmt::format("/proc/{}/task", pid_), gone)) {
    std::string its_name;
    std::ifstream(task.path() / "comm") >> its_name;
    if (its_name == name) return true;
  }
  return false;
}

std::string ChildProcess::Printed() const {
  std::ostringstream text;
  text << std::ifstream(log_).rdbuf();
  return text.str();
}

absl::StatusOr<std::string> ChildProcess::Await(std::string_view words) {
  for (const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(2);;
       std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    const bool may_yet = IsRunning() && std::chrono::steady_clock::now() < end;
    const std::string printed = Printed().substr(printed_before_);
    const size_t found = printed.find(words);
    const size_t line_end = printed.find('\n', found);
    if (line_end != std::string::npos)
      return printed.substr(found + words.size(), line_end - found - words.size());
    if (!may_yet)
      return absl::InternalError(
          fmt::format("{} did not say {}: {}", command_.front(), Quote(words), printed));
  }
}

}  // namespace plimsoll
