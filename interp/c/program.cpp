// Changing what an engine holds: loading, asserting, images, reset and saving.
#include "interp/c/boundary.hpp"

using namespace mgu;
using namespace mgu::c;
using detail::Binding;

struct mgu_image {
  Image program;
  Limits limits;  // the loader's, less its canceller
};

namespace {

mgu_status consult(mgu_engine* engine, const char* text, const char* name, LoadOptions options) {
  return guarded(engine, [&] {
    engine->prolog->consult_text(need(text, "the text"), need(name, "the name"), options);
  });
}

}  // namespace

mgu_status mgu_consult_text(mgu_engine* engine, const char* text, const char* name) {
  return consult(engine, text, name, {});
}

mgu_status mgu_consult_checked(mgu_engine* engine, const char* text, const char* name) {
  return consult(engine, text, name, {.check = true});
}

mgu_status mgu_consult_file(mgu_engine* engine, const char* path) {
  return guarded(engine, [&] { engine->prolog->consult_file(need(path, "the path")); });
}

mgu_status mgu_assertz(mgu_engine* engine, const mgu_term* clause) {
  return guarded(engine, [&] { engine->prolog->assertz(need_term(clause, "the clause")); });
}

mgu_status mgu_asserta(mgu_engine* engine, const mgu_term* clause) {
  return guarded(engine, [&] { engine->prolog->asserta(need_term(clause, "the clause")); });
}

mgu_image* mgu_image_new(mgu_engine* loader) {
  return guarded_value(loader, [&] {
    const Limits limits = Binding::limits(*loader->prolog);
    return new mgu_image{loader->prolog->image(), {limits.inferences, limits.time}};
  });
}

mgu_status mgu_image_free(mgu_image* image) {
  if (image == nullptr) return MGU_MISUSE;
  delete image;
  return MGU_OK;
}

mgu_engine* mgu_engine_from_image(const mgu_image* image, const mgu_options* options) {
  struct Request {
    const mgu_image* image;
    bool has_options;
  };
  const auto make = [](Options given, const void* context) {
    const Request& request = *static_cast<const Request*>(context);
    const mgu_image& from = *need(request.image, "the image");
    Engine made =
        request.has_options ? Engine(from.program, std::move(given)) : Engine(from.program);
    Binding::set_limits(made, from.limits);
    return made;
  };
  const Request request{image, options != nullptr};
  return new_engine(options, make, &request);
}

mgu_status mgu_reset(mgu_engine* engine) {
  return guarded(engine, [&] { engine->prolog->reset(); });
}

char* mgu_save(mgu_engine* engine) {
  return guarded_value(engine, [&] { return give_text(engine->prolog->save()); });
}

mgu_status mgu_restore(mgu_engine* engine, const char* saved, size_t length) {
  return guarded(engine,
                 [&] { engine->prolog->restore(need_text(saved, length, "the saved state")); });
}
