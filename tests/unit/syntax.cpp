// The lexer, the reader and the writer by themselves, on a bare heap.
#include <boost/test/unit_test.hpp>

#include "interp/messages/syntax_messages.hpp"
#include "interp/syntax/reader.hpp"
#include "interp/syntax/writer.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/platform/decimal.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/model.hpp"
#include "tests/support/random_terms.hpp"

using namespace mgu::core;
using namespace mgu::test;

namespace {

/// Gives its text a line at a time, and moves it each time, as a stream may.
class LineSource : public TextSource {
 public:
  explicit LineSource(std::string_view all) : all_(all) {}

  bool extend() override {
    if (text.size() == all_.size()) return false;
    const std::size_t size = std::min(all_.find('\n', text.size()), all_.size() - 1) + 1;
    std::ranges::fill(given_, '?');
    given_ = std::vector<char>(all_.data(), all_.data() + size);
    text = {given_.data(), size};
    return true;
  }

 private:
  std::string_view all_;
  std::vector<char> given_;
};

struct Fixture : BareStore {
  void op(std::int16_t priority, Operator::Type type, std::string_view name) {
    table.set_operator(symbols.atom(name), {priority, type});
  }

  std::string writeq(std::string_view text) { return written(term(text), as_writeq); }
  std::string canonical(Cell cell) {
    const std::vector<VariableName> names = letter_names(heap, cell);
    return written(cell, {.quoted = true, .ignore_ops = true, .names = names});
  }

  /// As `Id@Offset`.
  std::string shown(const SyntaxError& error) {
    return canonical(syntax_error_term(heap, error)) + '@' + std::to_string(error.at);
  }

  /// Each token as `kind:value`, and each error, with spaces between.
  std::string lexed(std::string_view text) {
    constexpr std::array kinds = {"name:", "var:", "number:", "text:"};
    TextSource source(text);
    Lexer lexer(heap, table, source, 0);
    std::string all;
    for (Token token;; all += ' ') {
      try {
        lexer.next(token);
      } catch (const SyntaxError& error) {
        all += shown(error);
        continue;
      }
      if (token.kind == Token::end_of_text) return all.substr(0, all.size() - 1);
      if (token.kind == Token::end) all += "end";
      if (token.kind == Token::punctuation) all += token.symbol;
      if (token.value) all += kinds.at(token.kind) + written(token.value, {});
    }
  }

  /// The one term of a text with no operators, or its error.
  std::string parsed(std::string_view text) {
    try {
      return canonical(term(text));
    } catch (const SyntaxError& error) {
      return shown(error);
    }
  }

  /// The same for each clause of a source.
  std::string clauses(TextSource&& source) {
    Reader reader(heap, table, source);
    for (std::string all;; all += ' ') {
      try {
        const Cell clause = reader.read_clause();
        if (!clause) return all.substr(0, all.size() - 1);
        all += canonical(clause);
      } catch (const SyntaxError& error) {
        all += shown(error);
      }
    }
  }
};

/// Random terms under a random table of operators. A few names are drawn for each table, so that
/// those that are operators meet each other often.
class RandomSyntax : public Fixture, Dice {
 public:
  RandomSyntax(std::size_t seed, bool iso) : Dice(seed) {
    constexpr auto awkward = std::to_array<std::string_view>(
        {"a",   "b",    "e",  "x1", "mod", "is", "dynamic", "-", "-",   "+",   "*",
         "/",   "^",    "=",  ":-", ";",   "!",  ",",       "|", "[]",  "{}",  ".",
         "..",  "\\+",  "\\", "/*", "",    " ",  "A",       "_", "'",   "\"",  "it's",
         "a\n", "\x01", "é",  "É",  "→",   "%",  "(",       "0", "a b", "Inf", "\u00a0"});
    table.set_iso(iso);
    for (Cell& name : names_) name = symbols.atom(pick(awkward));
    names_[0] = atoms::minus;
    for (Cell& variable : variables_) variable = heap.new_var();
    for (std::size_t count = below(8); count > 0; --count) declare_operator();
  }

  Cell next(int depth) {
    if (depth == 0 || below(6) == 0) return leaf();
    const auto inner = [&] { return next(depth - 1); };
    switch (below(12)) {
      case 0: return heap.make(atoms::curly, {inner()});
      case 1: return heap.make_list(std::array{inner(), inner()});
      case 2: return heap.make(atoms::dot, {inner(), inner()});
      case 3: return heap.make(pick(names_), {inner(), inner(), inner()});
      case 4: return heap.make(atoms::comma, {inner(), inner()});
      default:
        return below(2) == 0 ? heap.make(pick(names_), {inner()})
                             : heap.make(pick(names_), {inner(), inner()});
    }
  }

  std::string declarations;

 private:
  void declare_operator() {
    const Cell priority = Cell::small(pick(std::array{0, 1, 200, 200, 500, 700, 999, 1000, 1200}));
    const Cell type = symbols.atom(pick(Operator::type_names));
    const Cell name = pick(names_);
    try {
      table.set_operator(name, checked_operator(symbols, table, priority, type, name));
      declarations += canonical(heap.make(symbols.atom("op"), {priority, type, name})) + ' ';
    } catch (const Fault&) {  // NOLINT(bugprone-empty-catch): op/3 would refuse it too
    }
  }

  Cell leaf() {
    switch (below(8)) {
      case 0: return pick(variables_);
      case 1: return Cell::small(pick(std::array{0, 1, -1, 2, 16, -97}));
      case 2: return make_float(symbols, pick(std::array{0.0, 1.0, -2.5, 1e22, -1e-300}));
      case 3: return big::power(heap, Cell::small(below(2) == 0 ? 7 : -7), 31);
      case 4: return make_text(heap, symbols.text(pick(names_)), table.double_quotes);
      default: return pick(names_);
    }
  }

  std::array<Cell, 6> names_{};
  std::array<Cell, 3> variables_{};
};

}  // namespace

BOOST_AUTO_TEST_SUITE(syntax)

BOOST_FIXTURE_TEST_SUITE(tokens, Fixture)

BOOST_AUTO_TEST_CASE(layout_and_comments) {  // ISO 6.4.1
  BOOST_TEST(lexed(" a % b\n\tc /* d * / */ e/**/f") == "name:a name:c name:e name:f");
  BOOST_TEST(lexed("a /*/ b") == "name:a end_of_file_in_block_comment@2");
  BOOST_TEST(lexed("+/* a") == "name:+/* name:a");
}

BOOST_AUTO_TEST_CASE(names_and_variables) {  // ISO 6.4.2, 6.4.3
  BOOST_TEST(lexed("aB_1 =.. !; Ab _") == "name:aB_1 name:=.. name:! name:; var:Ab var:_");
  BOOST_TEST(lexed("été→Été") == "name:été name:→ var:Été");
}

BOOST_AUTO_TEST_CASE(punctuation_and_end) {  // ISO 6.4.8
  BOOST_TEST(lexed("()[]{},|") == "( ) [ ] { } , |");
  BOOST_TEST(lexed(". .a .. .%\n.") == "end name:. name:a name:.. end end");
}

BOOST_AUTO_TEST_CASE(numbers) {  // ISO 6.4.4, 6.4.5
  BOOST_TEST(lexed("0b11 0o17 0xfF 0x") == "number:3 number:15 number:255 number:0 name:x");
  BOOST_TEST(lexed(R"(0'a 0''' 0'\n 0'é)") == "number:97 number:39 number:10 number:233");
  BOOST_TEST(lexed("1.5e-3 1.0e 1.e") == "number:0.0015 number:1.0 name:e number:1 name:. name:e");
  BOOST_TEST(lexed("9_223372036854775808") == "number:9223372036854775808");
  BOOST_TEST(lexed("1.0e999 1.0e-999") == "float_overflow@0 number:0.0");
  const std::string zeros(400, '0');
  BOOST_TEST(lexed("0." + zeros + "1") == "number:0.0");
  BOOST_TEST(lexed(zeros + "." + zeros + "1e+9") == "number:0.0");
  BOOST_TEST(lexed("1" + zeros + ".0e-9") == "float_overflow@0");
  BOOST_TEST(lexed("0." + zeros + "1e800") == "float_overflow@0");
  BOOST_TEST(lexed("1e-1" + zeros + " 0.1E1" + zeros) == "number:0.0 float_overflow@405");
}

BOOST_AUTO_TEST_CASE(numbers_of_the_default_dialect) {
  const std::string_view text = "1_0 1e1 1.0Inf 16'f'";
  BOOST_TEST(lexed(text) ==
             R"(number:10 number:10.0 number:1.0Inf number:15 end_of_file_in_quoted('\'')@19)");
  table.set_iso(true);
  BOOST_TEST(lexed(text) == "number:1 var:_0 number:1 name:e1 number:1.0 var:Inf number:16 name:f");
}

BOOST_AUTO_TEST_CASE(quoted_text) {  // ISO 6.4.2.1
  BOOST_TEST(lexed(R"('a''"' "a""'" `a`)") == R"(name:a'" text:a"' text:[97])");
  BOOST_TEST(lexed(R"('\t\\\'\101\\x41\')") == "name:\t\\'AA");
  BOOST_TEST(lexed("'a\\\nb\\c \n c\\s\\u00e9\\x41'") == "name:abc éA");
  table.set_iso(true);
  BOOST_TEST(lexed(R"('\s' '\x41' `a`)") ==
             "undefined_char_escape@1 undefined_char_escape@6 back_quoted_text@12");
  BOOST_TEST(lexed("'a\tb'") == "illegal_character_in_quoted(9)@2");
}

BOOST_AUTO_TEST_CASE(it_goes_on_after_a_bad_token) {
  BOOST_TEST(lexed("\x01 \xff \u2060 a") ==
             "illegal_character(1)@0 invalid_utf8@2 illegal_character(8288)@4 name:a");
  BOOST_TEST(lexed(R"('a\xd800\ \z' b)") == "undefined_char_escape@2 name:b");
  BOOST_TEST(lexed("'\xff' b") == "invalid_utf8_in_quoted@1 name:b");
  BOOST_TEST(lexed("\"a\nb") == "end_of_line_in_quoted('\"')@0 name:a name:b");
}

BOOST_AUTO_TEST_CASE(characters_are_converted_outside_quotes) {  // ISO 8.14.5
  table.converts_characters = true;
  table.conversions = {{'a', U'é'}, {'#', ' '}, {'q', U'\u2060'}};
  BOOST_TEST(lexed("ab#'a' 0'a") == "name:éb name:a number:97");
  BOOST_TEST(lexed("a q b q") ==
             "name:é illegal_character(8288)@2 name:b illegal_character(8288)@6");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(grammar, Fixture)

BOOST_AUTO_TEST_CASE(brackets) {  // ISO 6.3.3, 6.3.5, 6.3.6
  BOOST_TEST(parsed("f(X, (a, b), [X, _|_], {c, d})") == "f(A,','(a,b),[A,_|_],{}(','(c,d)))");
  BOOST_TEST(parsed("[[ ], { }, [](a), {}(b), f(), []()]") == "[[],{},[](a),{}(b),f,[]]");
  BOOST_TEST(parsed("f(a|b, [c|d])") == "f('|'(a,b),[c|d])");
}

BOOST_AUTO_TEST_CASE(priorities_and_associativity) {  // ISO 6.3.4
  BOOST_TEST(parsed("1 - 2 - 3 * 4 ^ 5 ^ 6") == "-(-(1,2),*(3,^(4,^(5,6))))");
  BOOST_TEST(parsed(R"(a :- \+ b, c ; d)") == R"(:-(a,;(','(\+(b),c),d)))");
  op(300, Operator::yf, "!");
  BOOST_TEST(parsed("1 + - a ! ! * b") == "+(1,*(!(!(-(a))),b))");
}

BOOST_AUTO_TEST_CASE(a_prefix_operator_may_be_an_atom_or_a_sign) {
  BOOST_TEST(parsed("[- 1, -(1), - (1), - a, - - 1, -, - = x]") ==
             "[-1,-(1),-(1),-(a),-(-1),-,=(-,x)]");
  BOOST_TEST(parsed("[-(a, b), - (a, b)]") == "[-(a,b),-(','(a,b))]");
  BOOST_TEST(parsed("dynamic mod/2") == "dynamic(/(mod,2))");
}

BOOST_AUTO_TEST_CASE(iso_is_strict_about_priorities) {
  table.set_iso(true);
  BOOST_TEST(parsed("f(a :- b)") == "operator_clash(:-)@4");
  BOOST_TEST(parsed(R"(a = \+ b)") == "operator_clash@4");
  BOOST_TEST(parsed("a = mod") == "operator_as_operand@6");
  BOOST_TEST(parsed("f(mod) = (mod)") == "=(f(mod),mod)");
  BOOST_TEST(parsed("f()") == "term_expected@2");
}

BOOST_AUTO_TEST_CASE(expectations) {
  BOOST_TEST(parsed("a = .") == "term_expected@4");
  BOOST_TEST(parsed("a b") == "operator_expected@2");
  BOOST_TEST(parsed("a)") == "operator_expected@1");
  BOOST_TEST(parsed("(a]") == "close_parenthesis_expected@2");
  BOOST_TEST(parsed("{a b}") == "close_brace_expected@3");
  BOOST_TEST(parsed("f(a b)") == "end_of_argument_expected@4");
  BOOST_TEST(parsed("[a b]") == "end_of_element_expected@3");
  BOOST_TEST(parsed("[a|b,c]") == "end_of_list_expected@4");
  BOOST_TEST(parsed("f([a + b.") == "unclosed_bracket('[')@2");
  BOOST_TEST(parsed("a = b = c") == "operator_clash(=)@6");
  BOOST_TEST(parsed("X(a)") == "arguments_of_non_atom(operator_expected)@1");
  BOOST_TEST(parsed("[f (a)]") == "space_before_arguments(end_of_element_expected)@3");
  BOOST_TEST(parsed("% a") == "end_of_file@3");
  BOOST_TEST(parsed("a. b") == "end_of_file_expected@3");
}

BOOST_AUTO_TEST_CASE(a_missing_full_stop_says_where_the_next_clause_starts) {
  TextSource source("a(1)\nb(2).");
  BOOST_CHECK_EXCEPTION(
      Reader(heap, table, source).read_clause(), SyntaxError, [this](const SyntaxError& error) {
        return shown(error) == "end_of_clause_expected@4" && error.next_clause == 5;
      });
}

BOOST_AUTO_TEST_CASE(a_typographic_quote_is_a_symbol_and_is_blamed_for_an_error) {
  BOOST_TEST(parsed("f(’, «»)") == "f(’,«»)");
  BOOST_TEST(parsed("f(‘a’)") == "typographic_quote@2");
  BOOST_TEST(parsed("X=«a»") == "typographic_quote@2");
  BOOST_TEST(parsed("don’t") == "typographic_quote@3");
  BOOST_TEST(parsed("f('’' /* ’ */ a)") == "end_of_argument_expected@18");
  BOOST_TEST(parsed("f(a b, ’)") == "end_of_argument_expected@4");
  BOOST_TEST(clauses(TextSource("X = “a”.\nb. c”. d.")) ==
             "typographic_quote@4 b typographic_quote@17 d");
  op(700, Operator::xfx, "»");
  BOOST_TEST(parsed("a » b c") == "operator_expected@7");
}

BOOST_AUTO_TEST_CASE(an_error_costs_one_clause) {
  BOOST_TEST(clauses(TextSource("a. \x01 b. c d '\\z' e. f(. g.")) ==
             "a illegal_character(1)@3 operator_expected@10 term_expected@22 g");
}

BOOST_AUTO_TEST_CASE(operators_change_between_clauses) {
  TextSource source("a. b likes c.");
  Reader reader(heap, table, source);
  reader.read_clause();
  op(700, Operator::xfx, "likes");
  BOOST_TEST(canonical(reader.read_clause()) == "likes(b,c)");
}

BOOST_AUTO_TEST_CASE(a_stream_is_read_only_as_far_as_it_must_be) {
  LineSource source("f(\n/* a\nb */ 'c\\\nd',\n[\n]).\ng.\n");
  BOOST_TEST(canonical(Reader(heap, table, source).read_clause()) == "f(cd,[])");
  BOOST_TEST(source.text.ends_with("]).\n"));
  BOOST_TEST(clauses(LineSource("a b\nc.\nd. /*\n\n")) ==
             "operator_expected@2 d end_of_file_in_block_comment@10");
}

BOOST_AUTO_TEST_CASE(variables_are_listed_in_order) {
  std::string text = "f(_";
  for (int n = 0; n < 60; ++n) text += ",V" + std::to_string(n % 40);
  TextSource source(text += ')');
  Reader reader(heap, table, source);
  const Cell read = reader.read_whole();
  BOOST_TEST_REQUIRE(reader.variables().size() == 40U);
  for (std::size_t n = 0; n < 40; ++n) {
    const NamedVariable& named = reader.variables()[n];
    BOOST_TEST(symbols.text(named.name) == 'V' + std::to_string(n));
    BOOST_TEST(named.occurrences == (n < 20 ? 2U : 1U));
    BOOST_TEST((named.variable == arg_of(read, n + 1)));
  }
}

BOOST_AUTO_TEST_CASE(depth_is_no_limit) {
  std::string text;
  for (int n = 0; n < 100'000; ++n) text += "f([{-a^";
  text += 'x';
  for (int n = 0; n < 100'000; ++n) text += "}])";
  BOOST_TEST((writeq(text) == text));
}

BOOST_AUTO_TEST_CASE(an_error_term_gives_its_sentence_back) {
  const auto sentence = [this](std::string_view id) {
    return syntax_sentence(symbols, term(id)).value_or("none");
  };
  BOOST_TEST(sentence("term_expected") == "expected a term");
  BOOST_TEST(sentence("illegal_character(27)") == "illegal character U+001b");
  BOOST_TEST(sentence("unclosed_bracket('(')") == "unclosed bracket: this `(` is never closed");
  BOOST_TEST(sentence("arguments_of_non_atom(close_brace_expected)") ==
             "expected an operator or `}`; only an atom can take arguments");
  for (const char* foreign :
       {"mine", "_", "1", "[a]", "term_expected(a)", "illegal_character", "illegal_character(-1)",
        "operator_clash(_)", "arguments_of_non_atom(a)"})
    BOOST_TEST(sentence(foreign) == "none", foreign);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(writer, Fixture)

BOOST_AUTO_TEST_CASE(quotes_only_where_needed) {  // ISO 7.10.5
  BOOST_TEST(writeq(R"(['a', 'A', '[]', '.', '/*', 'é', 'a\nb', '', "s"])") ==
             R"([a,'A',[],'.','/*',é,'a\nb','',"s"])");
}

BOOST_AUTO_TEST_CASE(brackets_only_where_needed) {
  BOOST_TEST(writeq("((1 - 2) - (3 - 4)) * (5 ^ 6)") == "(1-2-(3-4))*5^6");
  BOOST_TEST(writeq("f((a, b), (a :- b), -, (-) = a)") == "f((a,b),(a:-b),-,(-)=a)");
}

BOOST_AUTO_TEST_CASE(spaces_only_where_needed) {
  BOOST_TEST(writeq("[1 - -1, - a, - - a, -(1), a mod b, -((a, b))]") ==
             "[1- -1,-a,- -a,- (1),a mod b,- (a,b)]");
}

BOOST_AUTO_TEST_CASE(what_writeq_wrote_reads_as_a_variant) {
  for (const std::size_t seed : seeds(20)) {
    for (const bool iso : {false, true}) {
      RandomSyntax terms(seed, iso);
      for (int n = 0; n < 40; ++n) {
        const Cell original = terms.next(1 + n / 10);
        const std::string text = terms.written(original, as_writeq);
        bool is_same = false;
        try {
          is_same = Model({original}).describes({terms.term(text)});
        } catch (const SyntaxError&) {  // NOLINT(bugprone-empty-catch): it is reported below
        }
        if (is_same) continue;
        BOOST_FAIL("seed " << seed << (iso ? ", ISO: " : ": ") << terms.declarations
                           << terms.canonical(original) << " is written " << text << " and read as "
                           << terms.parsed(text));
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_CASE(floats_are_read_without_from_chars) {
  const auto check = [](const std::string& text, double wanted, std::size_t left = 0,
                        std::errc problem = {}) {
    double value = 7;
    const char* end = text.data() + text.size();
    const auto result = read_decimal_by_strtod(text.data(), end, value);
    BOOST_TEST((std::bit_cast<std::uint64_t>(value) == std::bit_cast<std::uint64_t>(wanted) &&
                result.ptr == end - left && result.ec == problem),
               text << " gave " << value);
  };
  const std::string zeros(2000, '0');
  check("-0.0", -0.0);
  check("0.0e99999999999999999999", 0);
  check("001.25E+3", 1250);
  check("1.5e+", 1.5, 2);
  check("4.9e-324", std::numeric_limits<double>::denorm_min());
  check("0." + zeros + "3e2000", 0.3);
  check("3" + zeros + "e-2001", 0.3);
  check("9007199254740993." + zeros, 9007199254740992.0);  // a tie, which goes to the even one
  check("9007199254740993." + zeros + "1", 9007199254740994.0);
  check("1.8e308", 7, 0, std::errc::result_out_of_range);
  check("1.0e-99999999999999999999", 7, 0, std::errc::result_out_of_range);
  check("-x", 7, 2, std::errc::invalid_argument);
  for (std::uint64_t n = 1; n < 2000; ++n) {
    const auto value = std::bit_cast<double>(n * 0x9e3779b97f4a7c15);
    std::array<char, 32> text{};
    std::to_chars(text.data(), &text.back(), value);
    if (std::isfinite(value)) check(text.data(), value);
  }
}

BOOST_AUTO_TEST_SUITE_END()
