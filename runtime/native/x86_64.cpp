// The Emitter for x86-64 with the System V calling convention. asmjit encodes each instruction,
// which is then copied into the CodeSpace. Distances are filled in here.
#include <asmjit/x86.h>

#include <array>
#include <cstring>

#include "runtime/native/emitter.hpp"

namespace mgu::core::native {
namespace {

namespace x86 = asmjit::x86;
using x86::eax, x86::rax, x86::rcx, x86::rdx, x86::rsi;

constexpr std::array registers = {rax,      rcx,      rdx,      rsi,      x86::rbp, x86::r13,
                                  x86::r14, x86::r12, x86::rbx, x86::rsp, x86::rdi, x86::r8,
                                  x86::r9,  x86::r10, x86::r11, x86::r15};
static_assert(registers.size() == static_cast<std::size_t>(resident(resident_registers)));
constexpr std::array callee_saved = {x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15};

constexpr std::size_t jump_bytes = 5;
constexpr std::size_t cache_line = 64;
constexpr std::uint64_t hash_multiplier = 0x9e3779b97f4a7c15;

x86::Gpq of(Reg reg) { return registers.at(static_cast<std::size_t>(reg)); }
x86::Mem of(Address address, std::uint32_t bytes = 8) {
  return x86::ptr(of(address.base), static_cast<std::int32_t>(address.offset), bytes);
}
x86::CondCode of(Condition condition) {
  using enum x86::CondCode;
  constexpr std::array codes = {kE, kNE, kL, kGE, kG, kLE, kB, kAE, kA, kBE, kO, kNO, kS, kNS};
  return codes.at(static_cast<std::size_t>(condition));
}

/// An operand in the data area, whose distance refer_to() fills in.
x86::Mem in_data() { return x86::qword_ptr(x86::rip); }

bool fits_a_byte(std::int64_t value) { return value >= INT8_MIN && value <= INT8_MAX; }

/// What Cell::real() takes from the bits of a float, once they are rotated.
constexpr std::uint64_t exponent_bias =
    std::rotl(std::bit_cast<std::uint64_t>(1.0), 1) - Cell::real(1.0).offset();

/// One store, which other threads see whole as long as it lies within a cache line.
template <class Integer>
void store_at_once(std::byte* at, Integer value) {
  asm volatile("mov %1, (%0)" : : "r"(at), "r"(value) : "memory");
}

}  // namespace

struct Emitter::Assembler {
  asmjit::CodeHolder holder;
  x86::Assembler a;
};

Emitter::Emitter(CodeSpace& space, Account& account, bool is_shared)
    : space_(space),
      area_(&space.hot),
      is_shared_(is_shared),
      assembler_(std::make_unique<Assembler>()),
      constants_(account) {
  asmjit::CodeHolder& holder = assembler_->holder;
  // With its buffer made now, encoding never fails for want of memory.
  if (holder.init(asmjit::Environment::host()) != asmjit::kErrorOk ||
      holder.reserveBuffer(&holder.textSection()->buffer(), 1024) != asmjit::kErrorOk ||
      holder.attach(&assembler_->a) != asmjit::kErrorOk)
    throw std::bad_alloc();
}

Emitter::~Emitter() = default;

// Encodes instructions with the assembler `a`, and copies them.
#define MGU_EMIT(...)                  \
  do {                                 \
    x86::Assembler& a = assembler_->a; \
    __VA_ARGS__;                       \
    flush();                           \
  } while (false)

void Emitter::flush() {
  x86::Assembler& a = assembler_->a;
  if (a.offset() > area_->room()) throw OutOfMemory();
  std::memcpy(space_.writable(area_->top), a.bufferData(), a.offset());
  area_->top += a.offset();
  a.setOffset(0);
}

void* Emitter::allocate_data(std::size_t bytes) {
  if (bytes > space_.data.room()) throw OutOfMemory();
  return std::exchange(space_.data.top, space_.data.top + bytes);
}

void Emitter::refer_to(const void* data) { patch(area_->top, static_cast<Code>(data)); }

const void* Emitter::address_of(Cell constant) {
  const void*& known = constants_[constant];
  if (known == nullptr) known = new (allocate_data(sizeof constant)) Cell(constant);
  return known;
}

// ---- Moving data

void Emitter::move(Reg to, Reg from) {
  if (to != from) MGU_EMIT(a.mov(of(to), of(from)));
}
void Emitter::move_if(Condition condition, Reg to, Reg from) {
  MGU_EMIT(a.cmov(of(condition), of(to), of(from)));
}
void Emitter::load(Reg to, Address from) { MGU_EMIT(a.mov(of(to), of(from))); }
void Emitter::store(Address to, Reg from) { MGU_EMIT(a.mov(of(to), of(from))); }
void Emitter::store_count(Address to, std::size_t count) { MGU_EMIT(a.mov(of(to), count)); }
void Emitter::store_flag(Address to, bool value) { MGU_EMIT(a.mov(of(to, 1), value ? 1 : 0)); }

void Emitter::load_address(Reg to, Address address) {
  if (address.offset == 0) return move(to, address.base);
  MGU_EMIT(a.lea(of(to), of(address)));
}

void Emitter::load_constant(Reg to, Cell constant) {
  if (fits_a_byte(constant.ordinal())) {
    MGU_EMIT(constant.ordinal() >= 0 ? a.mov(of(to).r32(), constant.ordinal())
                                     : a.mov(of(to), constant.ordinal()));
    return;
  }
  MGU_EMIT(a.mov(of(to), in_data()));
  refer_to(address_of(constant));
}

void Emitter::load_count(Reg to, int count) { MGU_EMIT(a.mov(of(to).r32(), count)); }
void Emitter::push(Reg from) { MGU_EMIT(a.push(of(from))); }
void Emitter::pop(Reg to) { MGU_EMIT(a.pop(of(to))); }

void Emitter::load_pointer(Reg to, const void* pointer) {
  if (space_.data.contains(pointer)) {
    MGU_EMIT(a.lea(of(to), in_data()));
    refer_to(pointer);
  } else {
    MGU_EMIT(a.mov(of(to), reinterpret_cast<std::uintptr_t>(pointer)));
  }
}

// ---- Tests

void Emitter::compare(Reg left, Reg right) { MGU_EMIT(a.cmp(of(left), of(right))); }
void Emitter::compare(Reg left, Address right) { MGU_EMIT(a.cmp(of(left), of(right))); }
void Emitter::compare_count(Reg left, int count) { MGU_EMIT(a.cmp(of(left), count)); }

void Emitter::compare(Reg left, Cell constant) {
  if (fits_a_byte(constant.ordinal()))
    return compare_count(left, static_cast<int>(constant.ordinal()));
  MGU_EMIT(a.cmp(of(left), in_data()));
  refer_to(address_of(constant));
}

void Emitter::compare_head(Reg word, std::uint32_t head, std::size_t bytes) {
  MGU_EMIT(a.cmp(of(Address{word}, static_cast<std::uint32_t>(bytes)), head));
}

void Emitter::test_tag(Reg term, Tag tag) {
  if (tag == Tag::ref) {
    MGU_EMIT(a.test(of(term).r8(), 7));
  } else {
    MGU_EMIT(a.lea(eax, x86::ptr(of(term), -static_cast<int>(tag))), a.test(x86::al, 7));
  }
}

void Emitter::test_compound(Reg term) {
  MGU_EMIT(a.lea(eax, x86::ptr(of(term), -1)), a.test(x86::al, 6));
}

// ---- Plain words

void Emitter::add(Reg to, Reg other) { MGU_EMIT(a.add(of(to), of(other))); }
void Emitter::subtract(Reg from, Reg other) { MGU_EMIT(a.sub(of(from), of(other))); }
void Emitter::subtract_count(Reg from, int count) { MGU_EMIT(a.sub(of(from), count)); }
void Emitter::subtract_count(Address from, int count) { MGU_EMIT(a.sub(of(from), count)); }
void Emitter::shift_left(Reg word, unsigned bits) { MGU_EMIT(a.shl(of(word), bits)); }
void Emitter::shift_right(Reg word, unsigned bits) { MGU_EMIT(a.shr(of(word), bits)); }
void Emitter::keep_bits(Reg word, std::int32_t mask) { MGU_EMIT(a.and_(of(word), mask)); }

std::size_t Emitter::hash_of(Cell key, unsigned bits) {
  return key.bits() * hash_multiplier >> (64 - bits);
}

void Emitter::hash(Reg key, unsigned bits) {
  MGU_EMIT(a.mov(rax, hash_multiplier), a.imul(rax, of(key)), a.shr(rax, 64 - bits));
}

void Emitter::test_heap_bit(Reg term, std::ptrdiff_t heap_begin, std::ptrdiff_t bitmap) {
  // A heap starts at a page, so the low bits of a cell's address say which bit of a word it has.
  const x86::Gpq at = of(term);
  MGU_EMIT(a.push(at), a.sub(at, of({Reg::scratch, heap_begin})), a.shr(at, 9),
           a.mov(rax, of({Reg::scratch, bitmap})), a.mov(rax, x86::ptr(rax, at, 3)),
           a.mov(at, x86::ptr(x86::rsp)), a.shr(at, 3), a.bt(rax, at), a.pop(at), a.sbb(eax, eax));
}

void Emitter::load_arity(Reg structure) {
  MGU_EMIT(a.mov(eax, of({structure, -static_cast<int>(Tag::structure)}, 4)), a.shr(eax, 1),
           a.or_(eax, 7));
}

// ---- Small integers. The tag is 7, so a cell is its value times 8, plus 7.

void Emitter::calculate(Operation operation, Reg left, Reg right) {
  const x86::Gpq x = of(left);
  const x86::Gpq y = of(right);
  switch (operation) {
    case Operation::add: MGU_EMIT(a.lea(rax, x86::ptr(x, -7)), a.add(rax, y)); break;
    case Operation::subtract:
      MGU_EMIT(a.mov(rax, x), a.sub(rax, y), a.lea(rax, x86::ptr(rax, 7)));
      break;
    case Operation::multiply:
      MGU_EMIT(a.mov(rax, x), a.sar(rax, 3), a.lea(rsi, x86::ptr(y, -7)), a.imul(rax, rsi),
               a.lea(rax, x86::ptr(rax, 7)));
      break;
    case Operation::bit_and: MGU_EMIT(a.mov(rax, x), a.and_(rax, y)); break;
    case Operation::bit_or: MGU_EMIT(a.mov(rax, x), a.or_(rax, y)); break;
    case Operation::bit_xor: MGU_EMIT(a.mov(rax, x), a.xor_(rax, y), a.or_(rax, 7)); break;
    case Operation::divide: MGU_ASSERT(false); break;
  }
}

void Emitter::add_constant(Reg left, Cell constant) {
  const std::int64_t scaled = constant.ordinal() - 7;
  if (fits_a_byte(scaled)) {
    MGU_EMIT(a.mov(rax, of(left)), a.add(rax, scaled));
    return;
  }
  MGU_EMIT(a.mov(rax, of(left)), a.add(rax, in_data()));
  refer_to(address_of(Cell::from_bits(static_cast<std::uint64_t>(scaled))));
}

void Emitter::negate(Reg term) {
  MGU_EMIT(a.mov(eax, 7), a.sub(rax, of(term)), a.lea(rax, x86::ptr(rax, 7)));
}

void Emitter::divide(Division division, Reg left, Reg right) {
  // Many processors divide 32 bits much faster than 64.
  MGU_EMIT(a.mov(rax, of(left)), a.mov(rsi, of(right)), a.sar(rax, 3), a.sar(rsi, 3),
           a.mov(rdx, rax), a.or_(rdx, rsi), a.shr(rdx, 32));
  Branch is_long = branch(Condition::not_equal);
  MGU_EMIT(a.div(x86::edx, eax, x86::esi));
  const Code done = here();
  patch(is_long, in_cold_code([&] {
          MGU_EMIT(a.cqo(rdx, rax), a.idiv(rdx, rax, rsi));
          if (division == Division::modulo)
            MGU_EMIT(a.add(rsi, rdx), a.test(rdx, rdx), a.cmovs(rdx, rsi));
          branch(Condition::always, done);
        }));
  MGU_EMIT(a.lea(rax, x86::ptr(7, division == Division::quotient ? rax : rdx, 3)));
}

void Emitter::shift_integer(bool is_left, Reg term, Reg count) {
  MGU_EMIT(a.lea(rsi, x86::ptr(of(term), -7)), a.mov(rcx, of(count)), a.shr(x86::ecx, 3),
           a.mov(rax, rsi));
  if (is_left) {
    MGU_EMIT(a.shl(rax, x86::cl), a.mov(rdx, rax), a.sar(rdx, x86::cl), a.or_(rax, 7),
             a.cmp(rdx, rsi));
  } else {
    MGU_EMIT(a.sar(rax, x86::cl), a.or_(rax, 7));
  }
}

// ---- Floats

void Emitter::move_float(std::size_t to, std::size_t from) {
  MGU_EMIT(a.movaps(x86::xmm(static_cast<std::uint32_t>(to)),
                    x86::xmm(static_cast<std::uint32_t>(from))));
}

void Emitter::load_float(std::size_t to, Reg number, Tag tag) {
  const x86::Xmm xmm = x86::xmm(static_cast<std::uint32_t>(to));
  if (tag == Tag::integer) {
    MGU_EMIT(a.mov(rax, of(number)), a.sar(rax, 3), a.xorps(xmm, xmm), a.cvtsi2sd(xmm, rax));
    return;
  }
  MGU_EMIT(a.mov(rax, of(number)), a.shr(rax, 3), a.cmp(rax, 1));
  Branch is_zero = skip_if(Condition::not_above);
  MGU_EMIT(a.add(rax, in_data()));
  refer_to(address_of(Cell::from_bits(exponent_bias)));
  land_skip(is_zero);
  MGU_EMIT(a.ror(rax, 1), a.movq(xmm, rax));
}

void Emitter::calculate_floats(Operation operation) {
  namespace Inst = x86::Inst;
  constexpr std::array names = {Inst::kIdAddsd, Inst::kIdSubsd, Inst::kIdMulsd, Inst::kIdDivsd};
  MGU_EMIT(a.emit(names.at(static_cast<std::size_t>(operation)), x86::xmm0, x86::xmm1));
}

void Emitter::compare_floats() { MGU_EMIT(a.ucomisd(x86::xmm0, x86::xmm1)); }

void Emitter::tag_float() {
  MGU_EMIT(a.movq(rax, x86::xmm0), a.rol(rax, 1), a.cmp(rax, 2));
  Branch is_zero = skip_if(Condition::below);
  MGU_EMIT(a.sub(rax, in_data()));
  refer_to(address_of(Cell::from_bits(exponent_bias)));
  MGU_EMIT(a.lea(rsi, x86::ptr(rax, -2)), a.cmp(rsi, in_data()));
  refer_to(address_of(Cell::from_bits((std::uint64_t{1} << 61U) - 2)));
  land_skip(is_zero);
  MGU_EMIT(a.lea(rax, x86::ptr(static_cast<std::uint64_t>(Tag::real), rax, 3)));
}

// ---- Control

Emitter::Branch Emitter::branch(Condition condition, Code target) {
  // So that a patch can be one store, no branch lies across two cache lines.
  const std::size_t in_line = reinterpret_cast<std::uintptr_t>(here()) % cache_line;
  if (is_shared_ && target == nullptr && in_line + 8 > cache_line)
    MGU_EMIT(
        a.embed(&"\x66\x66\x66\x66\x66\x66\x90"[in_line + 7 - cache_line], cache_line - in_line));
  if (condition == Condition::always) {
    MGU_EMIT(a.db(0xe9), a.dd(0));
    last_jump_ = area_ == &space_.hot ? area_->top : last_jump_;
  } else {
    MGU_EMIT(a.db(0x0f), a.db(0x80 | static_cast<std::uint8_t>(of(condition))), a.dd(0));
  }
  if (target != nullptr) refer_to(target);
  return area_->top;
}

void Emitter::patch(Branch branch, Code target) {
  const auto distance = static_cast<std::int32_t>(target - branch);
  std::byte* const jump = space_.writable(branch - jump_bytes);
  if (distance == 0 && is_shared_ && *jump == std::byte{0xe9} && space_.hot.contains(branch) &&
      (reinterpret_cast<std::uintptr_t>(jump) % cache_line) + 8 <= cache_line) {
    // Another thread may be at this jump, so it was not taken back. It becomes a no-op instead.
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, jump, sizeof bytes);
    store_at_once(jump, bytes >> 40U << 40U | 0x441f0fU);
    return;
  }
  store_at_once(space_.writable(branch - sizeof distance), distance);
}

Emitter::Branch Emitter::skip_if(Condition condition) {
  const auto opcode = static_cast<std::uint8_t>(
      condition == Condition::always ? 0xeb : 0x70 | static_cast<unsigned>(of(condition)));
  MGU_EMIT(a.db(opcode), a.db(0));
  return area_->top;
}

void Emitter::land_skip(Branch branch) {
  MGU_ASSERT(fits_a_byte(here() - branch));
  *space_.writable(branch - 1) = static_cast<std::byte>(here() - branch);
}

bool Emitter::take_back(Branch branch) {
  if (is_shared_ || branch != last_jump_ || branch != space_.hot.top) return false;
  space_.hot.top -= jump_bytes;
  last_jump_ = nullptr;
  return true;
}

void Emitter::put_back(Branch taken, Code target) {
  area_ = &space_.hot;
  assembler_->a.setOffset(0);
  area_->top = taken - jump_bytes;
  branch(Condition::always, target);
}

void Emitter::jump(Reg target) { MGU_EMIT(a.jmp(of(target))); }
void Emitter::jump(Address target) { MGU_EMIT(a.jmp(of(target))); }

void Emitter::call(Code routine) {
  MGU_EMIT(a.db(0xe8), a.dd(0));
  refer_to(routine);
}

void Emitter::return_from_routine() { MGU_EMIT(a.ret()); }
void Emitter::drop_return_address() { MGU_EMIT(a.lea(x86::rsp, x86::ptr(x86::rsp, 8))); }

// ---- To and from C++. Native code has one frame, which is aligned, and whose top is the Session.

void Emitter::begin_function() {
  for (const x86::Gpq& saved : callee_saved) MGU_EMIT(a.push(saved));
  MGU_EMIT(a.push(x86::rdi), a.mov(of(Reg::machine), rsi), a.mov(rax, rdx));
}

void Emitter::end_function() {
  MGU_EMIT(a.pop(rcx));
  for (std::size_t n = callee_saved.size(); n-- > 0;) MGU_EMIT(a.pop(callee_saved.at(n)));
  MGU_EMIT(a.ret());
}

void Emitter::call_helper(bool is_in_routine) {
  MGU_EMIT(a.mov(x86::rdi, x86::ptr(x86::rsp, is_in_routine ? 8 : 0)), a.mov(rsi, rax));
  if (is_in_routine) {
    MGU_EMIT(a.push(rax), a.call(rcx), a.pop(rcx));
  } else {
    MGU_EMIT(a.call(rcx));
  }
}

}  // namespace mgu::core::native
