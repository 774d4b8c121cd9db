// Files, memory and the host's callbacks, as devices.
#pragma once

#include <functional>

#include "interp/io/stream.hpp"

namespace mgu::core {

/// What the system refuses is io_error(Action, Name). The caller keeps that atom alive.
/// `wait` is called before each read, and now and then while a pipe or a terminal is not ready; it
/// throws to give up. A FIFO waits for a reader here, and for a writer at the first read.
std::unique_ptr<Device> open_file(Heap& heap, const std::string& path, Cell name,
                                  Stream::Access access, std::function<void()> wait);

/// Gives its text once, and keeps what is written to it.
class MemoryDevice : public Device {
 public:
  MemoryDevice(Account& account, std::string_view initial) : text(initial, account) {}

  void read(Text& into) override {
    if (into.empty()) return into.swap(text);
    into += text;
    text.clear();
  }
  void write(std::string_view bytes) override { text += bytes; }

  Text text;
};

struct Callbacks {
  std::function<std::string()> read{};
  std::function<void(std::string_view)> write{};
  std::function<void()> flush{};
};

/// With no callback it is empty, and drops what is written.
class CallbackDevice : public Device {
 public:
  explicit CallbackDevice(Callbacks callbacks) : callbacks_(std::move(callbacks)) {}

  void read(Text& into) override {
    if (callbacks_.read) into += callbacks_.read();
  }
  void write(std::string_view bytes) override {
    if (callbacks_.write && !bytes.empty()) callbacks_.write(bytes);
  }
  void flush() override {
    if (callbacks_.flush) callbacks_.flush();
  }
  bool may_block() const override { return true; }

 private:
  Callbacks callbacks_;
};

}  // namespace mgu::core
