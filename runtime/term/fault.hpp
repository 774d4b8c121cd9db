// Errors raised by C++ code. The machine turns one into error(Formal, Context) and throws that.
#pragma once

#include <array>

#include "runtime/term/atoms.hpp"

namespace mgu::core {

/// The formal part of an ISO error. Its cells are good until the next collection.
struct Fault {
  Cell name;
  std::array<Cell, 3> args{};   // up to the first none()
  Cell context = Cell::none();  // replaces the usual context(Name/Arity, _)
  int system_code = 0;          // an errno, whose text goes in the context
  Cell unbound = Cell::none();  // the variable that an instantiation error is about, if known
};

/// A whole term to throw, as throw/1 does.
struct Ball {
  Cell term;
};

inline Fault instantiation_error() { return {atoms::instantiation_error}; }
inline Fault uninstantiation_error(Cell culprit) {
  return {atoms::uninstantiation_error, {culprit}};
}
inline Fault type_error(Cell type, Cell culprit) { return {atoms::type_error, {type, culprit}}; }
inline Fault domain_error(Cell domain, Cell culprit) {
  return {atoms::domain_error, {domain, culprit}};
}
inline Fault existence_error(Cell kind, Cell culprit) {
  return {atoms::existence_error, {kind, culprit}};
}
inline Fault permission_error(Cell action, Cell kind, Cell culprit) {
  return {atoms::permission_error, {action, kind, culprit}};
}
inline Fault representation_error(Cell limit) { return {atoms::representation_error, {limit}}; }
inline Fault evaluation_error(Cell what) { return {atoms::evaluation_error, {what}}; }
inline Fault resource_error(Cell what) { return {atoms::resource_error, {what}}; }

}  // namespace mgu::core
