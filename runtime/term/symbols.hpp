// The symbol table interns atoms and every other constant that does not fit a cell: strings, big
// integers, floats of extreme magnitude and host handles. Equal constants get the same index, so
// comparing two is comparing their cells.
//
// Symbols are reclaimed by mark and sweep (Runtime::reclaim()). Whoever holds a cell across a sweep
// must have pinned it or must mark it, since a freed index is used for the next new symbol.
//
// The table of an engine that has an image continues the image's, which it only reads: its own
// indices start where those end.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string_view>
#include <typeinfo>
#include <unordered_map>

#include "runtime/term/account.hpp"
#include "runtime/term/atoms.hpp"

namespace mgu::core {

/// An object of the host's, which Prolog can only pass around.
struct Handle {
  std::shared_ptr<void> object;
  const std::type_info* type = nullptr;
};

class Symbols {
 public:
  explicit Symbols(Account& account, const Symbols* image = nullptr);
  Symbols(const Symbols&) = delete;
  Symbols& operator=(const Symbols&) = delete;
  ~Symbols();

  /// Gives a new table every symbol of another, at the same index and pinned.
  void copy_from(const Symbols& other);

  Cell atom(std::string_view text) { return Cell::atom(intern(Kind::atom, text)); }
  [[gnu::always_inline]] Cell character(char32_t code) {
    return code < ascii_.size() && ascii_[code] ? ascii_[code] : intern_character(code);
  }
  Cell box(Box kind, std::string_view bytes) {
    return Cell::boxed(kind, intern(static_cast<Kind>(kind), bytes));
  }
  Cell string(std::string_view text) { return box(Box::string, text); }
  Cell handle(const Handle& handle);

  /// The bytes of an atom, a box or a functor's name. They stay put while the symbol lives.
  std::string_view text(Cell symbol) const { return entry(symbol.index()).text(); }
  /// The number of characters in an atom or a string.
  std::size_t length(Cell symbol) const { return entry(symbol.index()).length; }
  /// The code of an atom that is one ASCII character, or else -1.
  [[gnu::always_inline]] int ascii_of(Cell atom) const {
    const Entry& found = entry(atom.index());
    return found.size == 1 ? found.bytes[0] : -1;
  }
  const Handle& handle_of(Cell symbol) const {
    return (is_own(symbol) ? this : image_)->handles_.at(symbol.index());
  }

  /// The host's objects whose handles have been swept. Their destructors are the host's code and
  /// may use the engine, so whoever sweeps lets them go when the engine is at rest.
  std::vector<std::shared_ptr<void>> take_swept_objects() {
    return std::exchange(swept_objects_, {});
  }
  /// The objects of all the handles, which are left as handles of no type.
  std::vector<std::shared_ptr<void>> take_all_objects();

  /// Keeps a symbol for the life of the engine.
  Cell pin(Cell symbol) {
    if (is_own(symbol)) own_entry(symbol.index()).pinned = true;
    return symbol;
  }

  void pin_all();

  std::size_t bytes_since_sweep() const { return fresh_bytes_; }
  /// Brings the next sweep closer, for memory elsewhere that is freed only when a symbol is.
  void note_dependant(std::size_t bytes) { fresh_bytes_ += bytes; }
  /// Of its own: those that exist, and the most that ever did at once.
  std::size_t count() const { return most_ever() - free_count_; }
  std::size_t most_ever() const { return entry_count_ - first_own_; }
  bool has_handles() const { return !handles_.empty(); }
  /// Keeps through the next sweep every symbol that these words might stand for.
  void mark(std::span<const Cell> words);
  void mark(Cell word) { mark({&word, 1}); }
  /// False for a cell whose symbol has been swept.
  bool exists(Cell symbol) const {
    return symbol.index() < entry_count_ && entry(symbol.index()).kind != Kind::unused;
  }
  bool is_kept(Cell symbol) const {
    return entry(symbol.index()).marked || entry(symbol.index()).pinned;
  }
  /// Frees what is neither marked nor pinned. Returns what this round cost: the words that were
  /// marked, and the entries that were swept.
  std::size_t sweep();

 private:
  enum class Kind : std::uint8_t { string, big_integer, wide_float, handle, atom, unused };

  /// Entries never move, so a short text is kept in its entry.
  struct Entry {
    bool is_short() const { return size <= bytes.size(); }
    std::string_view text() const { return {is_short() ? bytes.data() : data, size}; }

    union {
      std::array<char, 16> bytes;
      char* data;
    };
    std::uint32_t size;
    std::uint32_t length;  // in an unused entry, the next unused one
    std::uint32_t hash;
    Kind kind;
    bool pinned;
    bool marked;
  };
  static constexpr std::size_t page_size = 256;
  using Page = std::array<Entry, page_size>;
  /// A place in the hash table, which has open addressing.
  struct Slot {
    std::uint32_t hash;
    std::uint32_t entry;  // index + 1, or 0 when empty
  };

  Symbols(std::in_place_t, Account& account) : account_(account), slots_(account) {}
  bool is_own(Cell symbol) const { return symbol.index() >= first_own_; }
  [[gnu::always_inline]] Entry& own_entry(std::uint32_t index) const {
    index -= first_own_;
    return (*pages_[index / page_size])[index % page_size];
  }
  [[gnu::always_inline]] const Entry& entry(std::uint32_t index) const {
    return (index >= first_own_ ? this : image_)->own_entry(index);
  }
  /// The index + 1, or 0.
  std::uint32_t find_own(Kind kind, std::string_view text, std::uint32_t hash) const;
  std::uint32_t add(Kind kind, std::string_view text, std::uint32_t hash);
  Cell intern_character(char32_t code);
  std::uint32_t intern(Kind kind, std::string_view text);
  std::size_t home_of(std::uint32_t hash) const { return hash * slots_.size() >> 32U; }
  void file(Slot slot);
  void double_slots();
  void refile_all();
  void release(Entry& dead);

  Account& account_;
  std::vector<std::unique_ptr<Page>> pages_;
  const Symbols* image_ = nullptr;
  std::uint32_t first_own_ = 0;
  std::uint32_t entry_count_ = 0;  // with the image's
  Buffer<Slot> slots_;
  std::unordered_map<std::uint32_t, Handle> handles_;
  std::vector<std::shared_ptr<void>> swept_objects_;
  std::array<Cell, 128> ascii_{};
  std::uint32_t first_free_ = 0;
  std::size_t free_count_ = 0;
  std::size_t fresh_bytes_ = 0;
  std::size_t words_marked_ = 0;
};

}  // namespace mgu::core
