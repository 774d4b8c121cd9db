#include "runtime/term/symbols.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "runtime/term/hash.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

#define MGU_ATOM_TEXT(name, text) std::string_view(text),
constexpr std::array known_atoms = {MGU_KNOWN_ATOMS(MGU_ATOM_TEXT)};
#undef MGU_ATOM_TEXT

// A host object may be large, so each one brings the next collection closer.
constexpr std::size_t handle_weight = 1024;

}  // namespace

Symbols::Symbols(Account& account) : account_(account), entries_(account), slots_(account) {
  const Account::Overdraft overdraft(account);
  entries_.reserve(known_atoms.size() * 2);
  for (const std::string_view text : known_atoms) {
    const auto size = static_cast<std::uint32_t>(text.size());
    entries_.push_back({text.data(), size, size, hash_text(text), Kind::atom, true, false});
  }
  slots_.resize(std::bit_ceil(known_atoms.size() * 3));
  refile_all();
}

Symbols::~Symbols() {
  for (Entry& entry : std::span(entries_).subspan(known_atoms.size())) {
    if (entry.kind != Kind::unused) release(entry);
  }
}

Cell Symbols::character(char32_t code) {
  if (code < ascii_.size() && ascii_[code]) return ascii_[code];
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
  if (handles_.try_emplace(symbol.index(), handle).second) fresh_bytes_ += handle_weight;
  return symbol;
}

std::uint32_t Symbols::intern(Kind kind, std::string_view text) {
  const std::uint32_t hash = hash_text(text);
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t at = home_of(hash); slots_[at].entry != 0; at = (at + 1) & mask) {
    if (slots_[at].hash != hash) continue;
    const Entry& entry = entries_[slots_[at].entry - 1];
    if (entry.kind == kind && std::string_view(entry.data, entry.size) == text) {
      return slots_[at].entry - 1;
    }
  }

  if (text.size() > std::numeric_limits<std::uint32_t>::max()) throw OutOfMemory();
  fresh_bytes_ += text.size() + 64;  // first, so that a failure brings on a sweep too
  if (count() * 3 >= slots_.size() * 2) double_slots();
  if (free_count_ == 0) make_room_for_one(entries_);
  auto* data = static_cast<char*>(account_.allocate(text.size()));
  std::ranges::copy(text, data);

  auto index = static_cast<std::uint32_t>(entries_.size());
  if (free_count_ == 0) {
    entries_.emplace_back();
  } else {
    index = std::exchange(first_free_, entries_[first_free_].length);
    --free_count_;
  }
  entries_[index] = {data,
                     static_cast<std::uint32_t>(text.size()),
                     static_cast<std::uint32_t>(utf8::length(text)),
                     hash,
                     kind,
                     false,
                     false};
  file({hash, index + 1});
  return index;
}

void Symbols::file(Slot slot) {
  std::size_t at = home_of(slot.hash);
  while (slots_[at].entry != 0) at = (at + 1) & (slots_.size() - 1);
  slots_[at] = slot;
}

// Slots are in the order of their hashes, so this reads and writes memory in order.
void Symbols::double_slots() {
  Buffer<Slot> old(slots_.size() * 2, slots_.get_allocator());
  old.swap(slots_);
  for (const Slot slot : old) {
    if (slot.entry != 0) file(slot);
  }
}

void Symbols::refile_all() {
  std::ranges::fill(slots_, Slot{});
  for (std::uint32_t index = 0; index < entries_.size(); ++index) {
    if (entries_[index].kind != Kind::unused) file({entries_[index].hash, index + 1});
  }
}

void Symbols::release(Entry& entry) {
  account_.deallocate(const_cast<char*>(entry.data), entry.size);
  entry.kind = Kind::unused;
}

void Symbols::mark(std::span<const Cell> words) {
  words_marked_ += words.size();
  for (const Cell word : words) {
    if (word.has_symbol() && word.index() < entries_.size()) entries_[word.index()].marked = true;
  }
}

std::size_t Symbols::sweep() {
  const std::size_t count_before = count();
  free_count_ = 0;
  for (auto index = static_cast<std::uint32_t>(entries_.size()); index-- > 0;) {
    Entry& entry = entries_[index];
    const bool marked = std::exchange(entry.marked, false);
    if (entry.kind != Kind::unused) {
      if (marked || entry.pinned) continue;
      if (entry.kind == Kind::handle) handles_.erase(index);
      release(entry);
    }
    entry.length = std::exchange(first_free_, index);
    ++free_count_;
  }
  if (count() != count_before) refile_all();
  fresh_bytes_ = 0;
  return std::exchange(words_marked_, 0) + entries_.size();
}

}  // namespace mgu::core
