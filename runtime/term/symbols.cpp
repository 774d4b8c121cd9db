#include "runtime/term/symbols.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "runtime/term/hash.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

// One text, with a space after each, takes a fifth of the room that an array of views would.
#define MGU_ATOM_TEXT(name, text) text " "
constexpr std::string_view known_atoms = MGU_KNOWN_ATOMS(MGU_ATOM_TEXT);
#undef MGU_ATOM_TEXT

// A host object may be large, so each one brings the next collection closer.
constexpr std::size_t handle_weight = 1024;
// Most big integers die at once. Sweeping them sooner keeps a loop's memory in the cache.
constexpr std::size_t big_integer_weight = 3;

constexpr std::size_t stride = 64;

/// A hash of every byte, fast enough for a loop on big integers to hash each result. It sums the
/// products of pairs of words, each mixed with a key for its place, so no product waits for
/// another.
std::uint32_t hash_long_text(std::string_view bytes) {
  const auto fold = [](std::uint64_t a, std::uint64_t b) {
    const __uint128_t product = __uint128_t{a} * b;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
  };
  std::uint64_t key = 0x9e3779b97f4a7c15ULL;
  std::array<std::uint64_t, 4> sums = {bytes.size(), key, key * 3, key * 5};
  for (std::size_t at = 0; at < bytes.size(); at += stride) {
    const char* next = bytes.data() + std::min(at, bytes.size() - stride);  // the last may overlap
    const std::uint64_t last_key = std::exchange(key, key * 0xbf58476d1ce4e5b5ULL);
#pragma GCC unroll 4
    for (std::uint64_t& sum : sums) {
      sum +=
          fold(bytes_at<std::uint64_t>(next) ^ key, bytes_at<std::uint64_t>(next + 8) ^ last_key);
      next += 16;
    }
  }
  std::uint64_t hash = 0;
  for (const std::uint64_t sum : sums) hash = fold(hash ^ sum, key);
  return static_cast<std::uint32_t>(hash);
}

inline std::uint32_t hash_bytes(std::string_view bytes) {
  return bytes.size() < stride ? hash_text(bytes) : hash_long_text(bytes);
}

}  // namespace

// It delegates, so that the destructor runs if it fails halfway.
Symbols::Symbols(Account& account, const Symbols* image) : Symbols(std::in_place, account) {
  if (image != nullptr) {
    image_ = image;
    first_own_ = entry_count_ = image->entry_count_;
    ascii_ = image->ascii_;
    slots_.resize(16);
    return;
  }
  constexpr auto count = static_cast<std::size_t>(std::ranges::count(known_atoms, ' '));
  slots_.resize(std::bit_ceil(count * 3));
  for (std::string_view rest = known_atoms; !rest.empty();) {
    const std::string_view text = rest.substr(0, rest.find(' '));
    pin(Cell::atom(add(Kind::atom, text, hash_bytes(text))));
    rest.remove_prefix(text.size() + 1);
  }
}

Symbols::~Symbols() {
  for (std::uint32_t index = first_own_; index < entry_count_; ++index) release(own_entry(index));
}

// Every table starts with the same symbols, so only the rest are copied. A handle with no bytes,
// which nothing can ask for, stands in a gap.
void Symbols::copy_from(const Symbols& other) {
  MGU_ASSERT(image_ == nullptr && free_count_ == 0);
  for (std::uint32_t index = entry_count_; index < other.entry_count_; ++index) {
    const Entry& original = other.entry(index);
    if (original.kind == Kind::unused) {
      add(Kind::handle, {}, index * 0x9e3779b9U);
      continue;
    }
    add(original.kind, original.text(), original.hash);
    if (original.kind == Kind::handle && original.size != 0)
      handles_.emplace(index, other.handle_of(Cell::boxed(Box::handle, index)));
  }
  pin_all();
}

void Symbols::pin_all() {
  for (std::uint32_t index = first_own_; index < entry_count_; ++index)
    own_entry(index).pinned = true;
}

[[gnu::cold]] Cell Symbols::intern_character(char32_t code) {
  std::string text;
  utf8::append(text, code);
  const Cell symbol = atom(text);
  if (code < ascii_.size()) ascii_[code] = pin(symbol);
  return symbol;
}

Cell Symbols::handle(const Handle& handle) {
  const std::array identity = {reinterpret_cast<std::size_t>(handle.object.get()),
                               handle.type->hash_code()};
  const Cell symbol =
      box(Box::handle, {reinterpret_cast<const char*>(identity.data()), sizeof identity});
  if (!is_own(symbol)) return symbol;
  if (Handle& known = handles_[symbol.index()]; known.type != handle.type) {
    known = handle;
    fresh_bytes_ += handle_weight;
  }
  return symbol;
}

[[gnu::cold]] std::vector<std::shared_ptr<void>> Symbols::take_all_objects() {
  swept_objects_.reserve(swept_objects_.size() + handles_.size());
  for (auto& [index, handle] : handles_) {
    if (handle.object) swept_objects_.push_back(std::move(handle.object));
    handle.type = &typeid(void);
  }
  return take_swept_objects();
}

inline std::uint32_t Symbols::find_own(Kind kind, std::string_view text, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t at = home_of(hash); slots_[at].entry != 0; at = (at + 1) & mask) {
    if (slots_[at].hash != hash) continue;
    const Entry& known = own_entry(slots_[at].entry - 1);
    if (known.kind == kind && known.text() == text) return slots_[at].entry;
  }
  return 0;
}

std::uint32_t Symbols::intern(Kind kind, std::string_view text) {
  const std::uint32_t hash = hash_bytes(text);
  std::uint32_t found = image_ != nullptr ? image_->find_own(kind, text, hash) : 0;
  if (found == 0) found = find_own(kind, text, hash);
  return found != 0 ? found - 1 : add(kind, text, hash);
}

std::uint32_t Symbols::add(Kind kind, std::string_view text, std::uint32_t hash) {
  if (text.size() > std::numeric_limits<std::uint32_t>::max()) throw OutOfMemory();
  // First, so that a failure brings on a sweep too.
  fresh_bytes_ += (text.size() + 64) * (kind == Kind::big_integer ? big_integer_weight : 1);
  if (count() * 3 >= slots_.size() * 2) double_slots();
  if (free_count_ == 0 && most_ever() == pages_.size() * page_size) {
    account_.require(sizeof(Page));
    pages_.push_back(std::make_unique_for_overwrite<Page>());
    account_.record(sizeof(Page));
  }
  const std::uint32_t index = free_count_ == 0 ? entry_count_ : first_free_;
  Entry& fresh = own_entry(index);
  if (text.size() > fresh.bytes.size())
    fresh.data = static_cast<char*>(account_.allocate(text.size()));
  if (free_count_ == 0) {
    ++entry_count_;
  } else {
    first_free_ = fresh.length;
    --free_count_;
  }
  fresh.size = static_cast<std::uint32_t>(text.size());
  text.copy(fresh.is_short() ? fresh.bytes.data() : fresh.data, text.size());
  const bool is_text = kind == Kind::atom || kind == Kind::string;
  fresh.length = is_text ? static_cast<std::uint32_t>(utf8::length(text)) : 0;
  fresh.hash = hash;
  fresh.kind = kind;
  fresh.pinned = fresh.marked = false;
  file({hash, index + 1});
  return index;
}

void Symbols::file(Slot slot) {
  std::size_t at = home_of(slot.hash);
  while (slots_[at].entry != 0) at = (at + 1) & (slots_.size() - 1);
  slots_[at] = slot;
}

// Slots are nearly in the order of their hashes, so this reads and writes memory in order.
void Symbols::double_slots() {
  Buffer<Slot> old(slots_.size() * 2, slots_.get_allocator());
  old.swap(slots_);
  for (const Slot slot : old) {
    if (slot.entry != 0) file(slot);
  }
}

void Symbols::refile_all() {
  std::ranges::fill(slots_, Slot{});
  for (std::uint32_t index = first_own_; index < entry_count_; ++index) {
    if (own_entry(index).kind != Kind::unused) file({own_entry(index).hash, index + 1});
  }
}

void Symbols::release(Entry& dead) {
  if (!dead.is_short()) account_.deallocate(dead.data, dead.size);
  dead.size = 0;
  dead.kind = Kind::unused;
}

void Symbols::mark(std::span<const Cell> words) {
  words_marked_ += words.size();
  for (const Cell word : words) {
    if (word.has_symbol() && word.index() - first_own_ < most_ever())
      own_entry(word.index()).marked = true;
  }
}

std::size_t Symbols::sweep() {
  swept_objects_.reserve(swept_objects_.size() + handles_.size());
  const std::size_t count_before = count();
  free_count_ = 0;
  for (std::uint32_t index = entry_count_; index-- > first_own_;) {
    Entry& swept = own_entry(index);
    const bool marked = std::exchange(swept.marked, false);
    if (swept.kind != Kind::unused && (marked || swept.pinned)) continue;
    if (swept.kind == Kind::handle) {
      if (auto entry = handles_.extract(index))
        swept_objects_.push_back(std::move(entry.mapped().object));
    }
    release(swept);
    swept.length = std::exchange(first_free_, index);
    ++free_count_;
  }
  if (count() != count_before) refile_all();
  fresh_bytes_ = 0;
  return std::exchange(words_marked_, 0) + most_ever();
}

}  // namespace mgu::core
