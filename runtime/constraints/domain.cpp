// Reading and narrowing the domain of a variable. solver.hpp says how one is stored.
#include "runtime/constraints/solver.hpp"

namespace mgu::core::fd {
namespace {

std::int64_t lowest_bit(std::uint64_t bits) { return std::countr_zero(bits); }
std::int64_t highest_bit(std::uint64_t bits) { return 63 - std::countl_zero(bits); }
/// The bits from `first` to `last`.
std::uint64_t bit_run(std::int64_t first, std::int64_t last) {
  return (std::uint64_t{2} << last) - (std::uint64_t{1} << first);
}

}  // namespace

void normalise(Ranges& ranges) {
  std::erase_if(ranges, [](const Range& range) { return range.low > range.high; });
  if (ranges.empty()) return;
  if (!std::ranges::is_sorted(ranges, std::less(), &Range::low))
    std::ranges::sort(ranges, std::less(), &Range::low);
  auto last = ranges.begin();
  for (const Range& range : ranges) {
    if (range.low <= last->high + 1) {
      last->high = max(last->high, range.high);
    } else {
      *++last = range;
    }
  }
  ranges.erase(last + 1, ranges.end());
}

// ---- Reading

std::span<const Cell> Var::gaps_from(Int value) const {
  const std::span<const Cell> gaps = args_of(cells_[holes]);
  std::size_t first = 0;
  for (std::size_t end = gaps.size() / 2; first < end;) {
    const std::size_t middle = (first + end) / 2;
    if (value.with(gaps[2 * middle + 1]) < value) {
      first = middle + 1;
    } else {
      end = middle;
    }
  }
  return gaps.subspan(2 * first);
}

std::uint64_t Var::bits_between_gaps() const {
  const std::int64_t base = cells_[low].small_value();
  std::uint64_t members = bit_run(0, span());
  for (auto gaps = gaps_from(min()); !gaps.empty() && min().with(gaps[0]) < max();
       gaps = gaps.subspan(2))
    members &= ~bit_run(gaps[0].small_value() - base, gaps[1].small_value() - base);
  return members;
}

Int Var::next_from(Int value) const {
  if (cells_[holes].is_small())
    return value.with(value.small() + lowest_bit(bits() >> (value.small() - min().small())));
  const std::span<const Cell> gaps = gaps_from(value);
  return !gaps.empty() && value.with(gaps[0]) <= value ? value.with(gaps[1]) + 1 : value;
}

Int Var::previous_from(Int value) const {
  if (cells_[holes].is_small()) {
    const std::int64_t base = min().small();
    return value.with(base + highest_bit(bits() & bit_run(0, value.small() - base)));
  }
  const std::span<const Cell> gaps = gaps_from(value);
  return !gaps.empty() && value.with(gaps[0]) <= value ? value.with(gaps[0]) - 1 : value;
}

Int Var::size() const {
  if (cells_[holes].is_small()) return solver_->number(std::popcount(bits()));
  Int count = max() - min() + 1;
  if (!has_holes()) return count;
  std::span<const Cell> gaps = gaps_from(min());
  solver_->spend(gaps.size());
  for (; !gaps.empty() && count.with(gaps[0]) < max(); gaps = gaps.subspan(2))
    count = count - (count.with(gaps[1]) - count.with(gaps[0]) + 1);
  return count;
}

void Var::list_ranges(Ranges& ranges) const {
  Int start = min();
  if (cells_[holes].is_small()) {
    for (std::uint64_t rest = bits(); rest != 0;) {
      const std::int64_t first = lowest_bit(rest);
      const std::int64_t last = first + std::countr_one(rest >> first) - 1;
      ranges.push_back({start.with(start.small() + first), start.with(start.small() + last)});
      rest &= ~bit_run(first, last);
    }
    return;
  }
  std::span<const Cell> gaps = gaps_from(start);
  solver_->spend(gaps.size());
  for (; !gaps.empty() && start.with(gaps[0]) < max(); gaps = gaps.subspan(2)) {
    ranges.push_back({start, start.with(gaps[0]) - 1});
    start = start.with(gaps[1]) + 1;
  }
  ranges.push_back({start, max()});
}

Ranges Var::ranges() const {
  Ranges all(solver_->heap.account);
  list_ranges(all);
  return all;
}

// ---- Narrowing

[[gnu::always_inline]] inline void Var::change(Cell new_low, Cell new_high, Cell new_holes) const {
  Trail& trail = solver_->store.trail;
  const auto update = [&](Field field, Cell value) {
    if (cells_[field] == value) return false;
    trail.record_assignment(cells_[field]);
    cells_[field] = value;
    return true;
  };
  const bool has_new_low = update(low, new_low);
  const bool has_new_high = update(high, new_high);
  update(holes, new_low == new_high ? atoms::nil : new_holes);
  if (new_low == new_high) return solver_->note_change(*this, Event::fixed);
  solver_->note_change(*this, has_new_low || has_new_high ? Event::bounds : Event::domain);
}

bool Var::keep_bits(std::uint64_t mask) const {
  const std::uint64_t before = bits();
  std::uint64_t members = before & mask;
  if (members == before || members == 0) return members != 0;
  const std::int64_t first = cells_[low].small_value() + lowest_bit(members);
  members >>= lowest_bit(members);
  const bool is_interval = (members & (members + 1)) == 0;
  change(Cell::small(first), Cell::small(first + highest_bit(members)),
         is_interval ? atoms::nil : Cell::small(members));
  return true;
}

bool Var::raise_min(Int value) const {
  if (value > max() || !value.is_finite()) return false;
  if (cells_[holes].is_small()) return keep_bits(~std::uint64_t{0} << (value - min()).small());
  change((has_holes() ? next_from(value) : value).cell(), cells_[high], cells_[holes]);
  return true;
}

bool Var::lower_max(Int value) const {
  if (value < min() || !value.is_finite()) return false;
  if (cells_[holes].is_small()) return keep_bits(bit_run(0, (value - min()).small()));
  change(cells_[low], (has_holes() ? previous_from(value) : value).cell(), cells_[holes]);
  return true;
}

bool Var::fix(Int value) const {
  if (!contains(value)) return false;
  if (!is_fixed()) change(value.cell(), value.cell(), atoms::nil);
  return true;
}

bool Var::remove_member(Int value) const {
  if (is_narrow()) return keep_bits(~(std::uint64_t{1} << (value.small() - min().small())));
  if (value == min()) return raise_min(value + 1);
  if (value == max()) return lower_max(value - 1);

  // A copy of the gaps, with one more, which takes in any that it touches.
  std::span<const Cell> after = gaps_from(value);
  std::span<const Cell> before = gaps_from(min());
  before = before.first(before.size() - after.size());
  after = after.first(after.size() - gaps_from(max()).size());
  std::array gap = {value.cell(), value.cell()};
  if (!before.empty() && before.back() == (value - 1).cell()) {
    gap[0] = before[before.size() - 2];
    before = before.first(before.size() - 2);
  }
  if (!after.empty() && after[0] == (value + 1).cell()) {
    gap[1] = after[1];
    after = after.subspan(2);
  }
  const std::size_t count = before.size() + 2 + after.size();
  solver_->spend(count);
  const Cell gaps = solver_->heap.new_compound(Cell::functor(atoms::minus, count));
  Cell* next = std::ranges::copy(before, args_of(gaps).data()).out;
  std::ranges::copy(after, std::ranges::copy(gap, next).out);
  change(cells_[low], cells_[high], gaps);
  return true;
}

bool Var::keep(const Ranges& set) const {
  if (set.size() == 1) return within(set[0]);
  solver_->spend(set.size());
  const Ranges own = ranges();
  Ranges common(solver_->heap.account);
  for (auto a = own.begin(), b = set.begin(); a != own.end() && b != set.end();) {
    const Range both = {fd::max(a->low, b->low), fd::min(a->high, b->high)};
    if (both.low <= both.high) common.push_back(both);
    ++(a->high < b->high ? a : b);
  }
  if (common.empty()) return false;
  const auto is_same = [](Range a, Range b) { return a.low == b.low && a.high == b.high; };
  if (std::ranges::equal(common, own, is_same)) return true;

  const Int first = common.front().low;
  const Int last = common.back().high;
  Cell new_holes = atoms::nil;
  if (common.size() > 1 && first.is_small() && last.is_small() &&
      last.small() - first.small() < most_bits) {
    std::uint64_t members = 0;
    for (const Range& range : common)
      members |= bit_run(range.low.small() - first.small(), range.high.small() - first.small());
    new_holes = Cell::small(members);
  } else if (common.size() > 1) {
    Cells gaps(solver_->heap.account);
    for (std::size_t n = 1; n < common.size(); ++n)
      gaps.insert(gaps.end(), {(common[n - 1].high + 1).cell(), (common[n].low - 1).cell()});
    new_holes = solver_->heap.make(atoms::minus, gaps);
  }
  change(first.cell(), last.cell(), new_holes);
  return true;
}

}  // namespace mgu::core::fd
