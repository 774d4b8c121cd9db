#include "interp/io/stream_table.hpp"

namespace mgu::core {
namespace {

constexpr std::array standard_aliases = {atoms::user_input, atoms::user_output, atoms::user_error};
constexpr std::size_t stream_bytes = sizeof(Stream) + 256;  // with its device and its entries

}  // namespace

StreamTable::StreamTable(Account& account, Callbacks in, Callbacks out, Callbacks errors)
    : account_(account) {
  input = &add(std::make_unique<CallbackDevice>(std::move(in)), Stream::Access::read);
  input->allow_byte_order_mark();
  output = &add(std::make_unique<CallbackDevice>(std::move(out)), Stream::Access::append);
  add(std::make_unique<CallbackDevice>(std::move(errors)), Stream::Access::append);
  for (const auto& [id, stream] : streams_) stream->eof_action = Stream::EofAction::reset;
  std::int64_t id = 0;
  for (const Cell alias : standard_aliases)
    aliases_.try_emplace(alias.bits(), streams_.at(id++).get());
}

Stream& StreamTable::add(std::unique_ptr<Device> device, Stream::Access access) {
  account_.require(stream_bytes);
  auto stream = std::make_unique<Stream>(account_, std::move(device), access);
  stream->id = next_id_++;
  Stream& added = *streams_.emplace(stream->id, std::move(stream)).first->second;
  account_.record(stream_bytes);
  return added;
}

void StreamTable::remove(Stream& stream) {
  if (is_standard(stream)) return;
  for (std::size_t n = 0; n < standard_aliases.size(); ++n) {
    Stream*& named = aliases_.at(standard_aliases.at(n).bits());
    if (named == &stream) named = streams_.at(static_cast<std::int64_t>(n)).get();
  }
  std::erase_if(aliases_, [&](const auto& entry) { return entry.second == &stream; });
  if (input == &stream) input = streams_.at(0).get();
  if (output == &stream) output = streams_.at(1).get();
  account_.refund(stream_bytes);
  const std::int64_t id = stream.id;
  streams_.erase(id);
}

void StreamTable::reset() {
  while (streams_.size() > standard_aliases.size()) remove(*streams_.rbegin()->second);
  if (aliases_.size() > standard_aliases.size()) {
    std::erase_if(aliases_, [](const auto& entry) {
      return std::ranges::count(standard_aliases, Cell::from_bits(entry.first)) == 0;
    });
  }
  for (const auto& [id, stream] : streams_) {
    stream->restart();
    aliases_.at(standard_aliases.at(static_cast<std::size_t>(id)).bits()) = stream.get();
  }
  input = streams_.at(0).get();
  output = streams_.at(1).get();
  next_id_ = standard_aliases.size();
}

Stream* StreamTable::find(Cell name) {
  if (is_stream_term(name)) {
    const auto found = streams_.find(arg_of(name, 0).small_value());
    return found != streams_.end() ? found->second.get() : nullptr;
  }
  const auto found = aliases_.find(name.bits());
  return found != aliases_.end() ? found->second : nullptr;
}

void StreamTable::set_alias(Cell alias, Stream& stream) { aliases_[alias.bits()] = &stream; }

std::vector<Cell> StreamTable::aliases_of(const Stream& stream) const {
  std::vector<Cell> names;
  for (const auto& [alias, named] : aliases_) {
    if (named == &stream) names.push_back(Cell::from_bits(alias));
  }
  return names;
}

void StreamTable::mark(Symbols& symbols) const {
  for (const auto& [alias, stream] : aliases_) symbols.mark(Cell::from_bits(alias));
  for (const auto& [id, stream] : streams_) symbols.mark(stream->file_name);
}

}  // namespace mgu::core
