// The web page that --html prints. Its HTML, CSS and scripts are the files in page/.
#pragma once

#include <string>
#include <string_view>

namespace mgu::cli {

/// A whole page. `data` is the JSON of explanation_text/5 in the format `page`.
std::string page(std::string_view title, std::string_view data);

/// page.html with its style and scripts in it. The build writes this, by cmake/pages.cmake.
std::string_view page_template();

}  // namespace mgu::cli
