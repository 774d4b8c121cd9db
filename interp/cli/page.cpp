#include "interp/cli/page.hpp"

namespace mgu::cli {
namespace {

constexpr std::string_view title_mark = "{{title}}";
constexpr std::string_view data_mark = "{{data}}";

void append_as_text(std::string& page, std::string_view text) {
  for (const char c : text) {
    if (c == '<') {
      page += "&lt;";
    } else if (c == '&') {
      page += "&amp;";
    } else {
      page += static_cast<unsigned char>(c) < ' ' || c == '\x7f' ? ' ' : c;
    }
  }
}

/// Only a `<` can end a script element or start a comment in it, and JSON has one only in strings.
void append_as_json(std::string& page, std::string_view json) {
  for (const char c : json) c == '<' ? page += "\\u003c" : page += c;
}

}  // namespace

std::string page(std::string_view title, std::string_view data) {
  const std::string_view frame = page_template();
  const std::size_t title_at = frame.find(title_mark);
  const std::size_t data_at = frame.find(data_mark);
  std::string page(frame.substr(0, title_at));
  append_as_text(page, title);
  page += frame.substr(0, data_at).substr(title_at + title_mark.size());
  append_as_json(page, data);
  return page += frame.substr(data_at + data_mark.size());
}

}  // namespace mgu::cli
