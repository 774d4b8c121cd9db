// Translates the machine's instructions into native code, by lazy basic-block versioning (after
// Chevalier-Boisvert and Feeley).
//
// Code is made only when execution arrives at it. Every branch that has not been taken yet leads to
// a Stub, which calls the translator and is then patched. Each test teaches the code on either side
// of it something, such as a register's tag, and that goes along in a Context: through a Selector,
// into a clause, and on into the predicates that it calls. A place in the program has a version for
// each Context that reaches it, up to a few. So most tests are made once, and not at each use.
//
// Since the machine stands at the stub, the translator can look at its registers. It lays out the
// path that those would take in a straight line. When it can no longer tell, it ends the block with
// a stub, which the next block will overwrite.
//
// This class has the code and its versions. block.hpp has the translating of one block.
#pragma once

#include "runtime/native/routines.hpp"

namespace mgu::core::native {

class Translator {
 public:
  using Code = Emitter::Code;

  /// One that `is_shared` serves all the engines of an image, under the image's lock. It sees only
  /// the image's own predicates.
  Translator(std::unique_ptr<CodeSpace> space, Account& account, Machine& machine, bool is_shared);

  const Routines& routines() const { return routines_; }
  const CodeSpace& space() const { return *space_; }
  bool is_shared() const { return is_shared_; }
  /// Whether there is room for another block.
  bool has_room() const;

  /// The version of an instruction that assumes just this, or null.
  Code find(const Word* at, const Context& context);
  /// Translates from where the session stands.
  Code translate(Session& session, Point point, const Context& context);
  /// The same for a stub, which it patches. Null if that leads nowhere yet.
  Code resolve(Session& session, Stub& stub);

  /// Whether its code goes straight to the clauses of a predicate.
  bool relies_on(const Predicate& predicate) {
    return callees_.find(Cell::opaque(&predicate)) != nullptr;
  }
  /// Addresses in all the clauses and selectors that it has translated, which must outlive it.
  std::span<const Cell> sources() const { return sources_; }

 private:
  friend class BlockTranslator;

  static constexpr std::uint32_t none = UINT32_MAX;
  static constexpr std::size_t bytes_for_an_instruction = std::size_t{24} << 10U;

  struct Version {
    Context context;
    Code code;
    std::uint32_t next;  // of the same instruction
  };

  /// Gives the version to jump to. Or it gives null, having made `context` that of a new version
  /// which starts here.
  Code find_or_add(const Word* at, Context& context);
  /// Whether there is room for one more instruction, however large.
  bool has_margin() const { return least_room() >= bytes_for_an_instruction; }
  std::size_t least_room() const;
  Stub& add_stub(Point point, const Context& context);
  const Forwarding& forwarding_to(const Word* at, const Context& context);

  std::unique_ptr<CodeSpace> space_;
  bool is_shared_;
  bool is_spoilt_ = false;  // a block was left half made
  Layout layout_;
  Emitter out_;
  Routines routines_;
  Charge charge_;
  Buffer<Buffer<Stub>> stubs_;  // in pages, so that none moves
  Buffer<Version> versions_;
  CellMap<std::uint32_t> newest_version_;  // its number plus 1, by instruction
  CellMap<const Forwarding*> newest_forwarding_;
  CellMap<bool> callees_;
  Buffer<Cell> sources_;
};

}  // namespace mgu::core::native
