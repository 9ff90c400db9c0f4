#include "plimsoll/tests/server/support/server_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>

namespace plimsoll {

ServerProcess::ServerProcess(std::vector<std::string> flags) {
  flags.insert(flags.begin(), {PLIMSOLL_BINARY, "serve", "--listen", "127.0.0.1:0"});
  std::vector<char*> arguments;
  arguments.reserve(flags.size() + 1);
  for (std::string& flag : flags) arguments.push_back(flag.data());
  arguments.push_back(nullptr);
  std::array<int, 2> ends{};
  PLIMSOLL_CHECK(pipe2(ends.data(), O_CLOEXEC) == 0);
  output_ = Descriptor(ends[0]);
  const Descriptor theirs(ends[1]);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, theirs.get(), stream);
  PLIMSOLL_CHECK(
      posix_spawn(&pid_, PLIMSOLL_BINARY, &actions, nullptr, arguments.data(), environ) == 0);
  posix_spawn_file_actions_destroy(&actions);
}

std::string ServerProcess::AwaitAddress() {
  constexpr std::string_view kReady = "listening on ";
  std::string printed;
  for (char c = 0; read(output_.get(), &c, 1) == 1; printed += c) {
    const size_t ready = c == '\n' ? printed.find(kReady) : std::string::npos;
    if (ready != std::string::npos) return printed.substr(ready + kReady.size());
  }
  throw std::runtime_error(printed);
}

bool ServerProcess::HasThread(const std::string& name) const {
  std::error_code gone;
  for (const auto& task :
       std::filesystem::directory_iterator(fmt::format("/proc/{}/task", pid_), gone)) {
    std::string its_name;
    std::ifstream(task.path() / "comm") >> its_name;
    if (its_name == name) return true;
  }
  return false;
}

void ServerProcess::Kill() {
  if (pid_ == 0) return;
  kill(pid_, SIGKILL);
  waitpid(std::exchange(pid_, 0), nullptr, 0);
}

}  // namespace plimsoll
