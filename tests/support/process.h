// Files and programs that a test owns, and cleans up.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace relocus::test {

std::string ReadFile(const std::string& path);
// A path within the source tree.
std::string SourcePath(const std::string& path);

class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  ~Folder();

  std::string operator/(const std::string& name) const { return path_ + "/" + name; }
  // Returns the path.
  std::string Write(const std::string& name, const std::string& content) const;

 private:
  std::string path_;
};

struct Exit {
  int code = 0;  // 128 plus the signal, if one ended the program.
  std::string out;
  std::string err;
};

// One of the project's programs, running. Killed if the test does not wait for it.
class Process {
 public:
  Process(const std::string& program, std::vector<std::string> arguments,
          const std::string& input = "");
  ~Process();

  // Waits until the program has printed `text` and ended its line, and returns all that it printed.
  // Throws if it exits first.
  std::string Await(const std::string& text);
  void Signal(int signal) const;
  Exit Wait();

 private:
  Folder folder_;
  pid_t pid_ = 0;
};

// Runs the command line to its end.
inline Exit RunRelocus(std::vector<std::string> arguments, const std::string& input = "") {
  return Process("relocus", std::move(arguments), input).Wait();
}

}  // namespace relocus::test
