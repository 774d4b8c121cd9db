// Machine code for hot predicates: what the part keeps for one engine, and when it translates.
//
// It takes the place of the dispatch loop, and hands the machine to that whenever it has no code:
// at first, with attributed variables, and when translating has had its share of the time. The
// dispatch loop hands it back at a poll, or on reaching a Forwarding. So the loop has no counter.
//
// Code is never repaired. When a predicate that it relies on changes, or memory is short, all of it
// is discarded, and each Forwarding on a stack is replaced by the address that it stood for.
//
// The rest of this folder:
//
//   translator, context   versions of blocks, and what each may assume
//   block*                the code for each instruction
//   routines, session     the ways between native code and C++
//   emitter, x86_64       the processor
//   code_space            the pages
#pragma once

#include "runtime/native/translator.hpp"

namespace mgu::core::native {

/// When to translate. All but the first are for tests.
enum class Policy : std::uint8_t { when_hot, at_once, at_random, never };

class Native final : public Extension {
 public:
  using Code = Emitter::Code;

  /// `image` is that of the engine's image, whose code it then shares.
  Native(Runtime& runtime, Native* image);

  /// Has an engine use native code, unless the system refuses the pages.
  static bool start(Runtime& engine, Runtime* image);

  void set_policy(Policy policy) { policy_ = policy; }
  /// The blocks that this engine has translated, into its own code or its image's.
  std::size_t blocks_translated() const { return blocks_translated_; }

  // ---- For the translator and the helpers

  void count_work(std::size_t instructions);
  bool shares_code() const { return shares_code_; }
  /// Null if the image's code has no room.
  Code shared_code_for(Session& session, const Predicate& predicate, const Context& context);
  /// Null to hand over to the dispatch loop. So does the next.
  Code code_for(Session& session, const Word* at);
  Code code_for(Session& session, Stub& stub);

  void mark_roots(Symbols&) const override;
  void list_code(std::vector<std::span<const Cell>>& lists) const override;
  void give_back_memory() override;
  void reset() override;
  void predicate_unlinked(Predicate& predicate) override;
  void fill_image(Runtime& image) const override;

 private:
  static Exit run(Machine& machine);
  bool prepare(Machine& machine);
  /// Returns nothing if the dispatch loop is to go on.
  std::optional<Exit> run_natively(Machine& machine);
  bool is_inherited() const { return translator_->space().is_inherited(); }
  bool may_translate();
  std::unique_ptr<Translator> new_translator(Machine& machine, bool is_shared) const;
  void mark_stale();
  void discard();
  bool toss();

  Runtime& runtime_;
  Native* image_;
  std::unique_ptr<Translator> translator_;
  const Translator* shared_ = nullptr;  // the image's, once this engine has used it
  mutable Buffer<CodeCache> cache_;
  std::array<std::uint8_t, 256> misses_{};  // by the hash of an address that has no code
  Policy policy_ = Policy::when_hot;
  bool shares_code_;  // it has changed none of the image's static predicates
  bool is_stale_ = false;
  bool is_refused_ = false;
  std::size_t sessions_ = 0;  // that are under way, one inside another
  /// What it may still spend on translating, in inferences of the dispatch loop.
  std::int64_t credit_;
  std::int64_t inferences_seen_ = 0;
  std::size_t blocks_translated_ = 0;
  std::uint64_t tosses_ = 0;
};

}  // namespace mgu::core::native
