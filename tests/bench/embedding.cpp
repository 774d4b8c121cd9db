// What embedding costs in mgu, in libswipl and in Lua. Each time is the thread's CPU time in the
// best of several rounds. An argument keeps only the rows whose names contain it.
#include <SWI-Prolog.h>
#include <malloc.h>

#include <cmath>
#include <ctime>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <lua.hpp>
#include <mgu/mgu.hpp>
#include <sstream>
#include <thread>

namespace {

constexpr int rounds = 7;
constexpr int facts = 1000;
constexpr int calls = 100'000;
constexpr int few = 100;
constexpr int million = 1'000'000;

void require(bool holds) {
  if (!holds) throw std::runtime_error("a benchmark got a wrong answer");
}

double thread_nanoseconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) * 1e9 + static_cast<double>(now.tv_nsec);
}

template <class Step>
double nanoseconds_each(int count, Step step) {
  double best = INFINITY;
  for (int round = 0; round < rounds; ++round) {
    const double start = thread_nanoseconds();
    for (int n = 0; n < count; ++n) step(round * count + n);
    best = std::min(best, (thread_nanoseconds() - start) / count);
  }
  return best;
}

/// With the page tables, which reserved address space costs.
double resident_bytes() {
  malloc_trim(0);
  std::ifstream status("/proc/self/status");
  double total = 0;
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmRSS:") || line.starts_with("VmPTE:"))
      total += std::stod(line.substr(6)) * 1024;
  }
  return total;
}

template <class Make>
double bytes_each(Make make) {
  constexpr int count = 1000;
  std::vector<decltype(make())> alive;
  alive.reserve(count);
  const double before = resident_bytes();
  for (int n = 0; n < count; ++n) alive.push_back(make());
  return (resident_bytes() - before) / count;
}

using Lua = std::unique_ptr<lua_State, decltype(&lua_close)>;

Lua lua_after(const std::string& chunk) {
  Lua lua(luaL_newstate(), lua_close);
  luaL_openlibs(lua.get());
  require(luaL_loadstring(lua.get(), chunk.c_str()) == LUA_OK &&
          lua_pcall(lua.get(), 0, 0, 0) == LUA_OK);
  return lua;
}

void swipl_run(const std::string& text) {
  const fid_t frame = PL_open_foreign_frame();
  const term_t goal = PL_new_term_ref();
  require(PL_chars_to_term(text.c_str(), goal) != 0 && PL_call(goal, nullptr) != 0);
  PL_discard_foreign_frame(frame);
}

using SwiplEngine =
    std::unique_ptr<std::remove_pointer_t<PL_engine_t>, decltype(&PL_destroy_engine)>;

/// Unlike the other two, these engines share one database.
SwiplEngine swipl_after(const std::string& goal) {
  SwiplEngine engine(PL_create_engine(nullptr), PL_destroy_engine);
  PL_engine_t previous = nullptr;
  PL_set_engine(engine.get(), &previous);
  swipl_run(goal);
  PL_set_engine(previous, nullptr);
  return engine;
}

mgu::Engine mgu_after(const std::string& goal) {
  mgu::Engine engine;
  engine.run(mgu::runtime(goal));
  return engine;
}

struct Figures {
  double mgu;
  double swipl;
  double lua;
};

const char* const prolog_sum = "X is 1 + 2, X == 3";
const char* const lua_sum = "assert(1 + 2 == 3)";

Figures create_query_destroy() {
  return {nanoseconds_each(200, [](int) { mgu_after(prolog_sum); }),
          nanoseconds_each(200, [](int) { swipl_after(prolog_sum); }),
          nanoseconds_each(200, [](int) { lua_after(lua_sum); })};
}

Figures idle_engine() {
  return {bytes_each([] { return mgu_after(prolog_sum); }),
          bytes_each([] { return swipl_after(prolog_sum); }),
          bytes_each([] { return lua_after(lua_sum); })};
}

Figures prepared_query() {
  const std::string last = std::to_string(facts - 1);
  const std::string fill =
      "forall(between(0, " + last + ", K), (V is K * K, assertz(square(K, V))))";
  const auto square = mgu_after(fill).prepare<int>("square(_1, V)");
  swipl_run(fill);
  predicate_t predicate = PL_predicate("square", 2, "user");
  const Lua lua = lua_after("local t = {} for k = 0, " + last +
                            " do t[k] = k * k end function square(k) return t[k] end");
  const auto ask_swipl = [&](int key) {
    const fid_t frame = PL_open_foreign_frame();
    const term_t args = PL_new_term_refs(2);
    int value = -1;
    require(PL_put_integer(args, key) != 0 &&
            PL_call_predicate(nullptr, PL_Q_NODEBUG | PL_Q_CATCH_EXCEPTION, predicate, args) != 0 &&
            PL_get_integer(args + 1, &value) != 0);
    PL_discard_foreign_frame(frame);
    return value;
  };
  const auto ask_lua = [&](int key) {
    lua_getglobal(lua.get(), "square");
    lua_pushinteger(lua.get(), key);
    require(lua_pcall(lua.get(), 1, 1, 0) == LUA_OK);
    const lua_Integer value = lua_tointeger(lua.get(), -1);
    lua_pop(lua.get(), 1);
    return value;
  };
  const auto time = [](auto ask) {
    return nanoseconds_each(20'000,
                            [&](int n) { require(ask(n % facts) == (n % facts) * (n % facts)); });
  };
  return {time([&](int key) { return square(key).first(); }), time(ask_swipl), time(ask_lua)};
}

foreign_t swipl_decrement(term_t in, term_t out) {
  int value = 0;
  return PL_get_integer_ex(in, &value) != 0 && PL_unify_integer(out, value - 1) != 0 ? TRUE : FALSE;
}

/// Each figure includes one turn of the loop that makes the call.
Figures host_call() {
  const std::string base = "down(0) :- !";
  const std::string step = "down(N) :- decrement(N, M), down(M)";
  const std::string goal = "down(" + std::to_string(calls) + ')';
  mgu::Engine engine;
  engine.define("decrement/2", [](int n) { return n - 1; });
  engine.consult_text(base + ". " + step + ".");
  PL_register_foreign("decrement", 2, reinterpret_cast<pl_function_t>(swipl_decrement), 0);
  swipl_run("assertz((" + base + ")), assertz((" + step + ")), compile_predicates([down/1])");
  const Lua lua = lua_after("function down(n) while n ~= 0 do n = decrement(n) end end");
  lua_register(lua.get(), "decrement", [](lua_State* state) {
    lua_pushinteger(state, luaL_checkinteger(state, 1) - 1);
    return 1;
  });
  return {
      nanoseconds_each(1, [&](int) { engine.run(mgu::runtime(goal)); }) / calls,
      nanoseconds_each(1, [&](int) { swipl_run(goal); }) / calls,
      nanoseconds_each(1, [&](int) { require(!luaL_dostring(lua.get(), goal.c_str())); }) / calls};
}

Figures assert_fact() {
  constexpr int count = 10'000;
  mgu::Engine engine;
  const functor_t role = PL_new_functor(PL_new_atom("role"), 2);
  const Lua lua = lua_after("role = {}");
  lua_getglobal(lua.get(), "role");
  const auto tell_swipl = [&](int n) {
    const fid_t frame = PL_open_foreign_frame();
    const term_t args = PL_new_term_refs(3);
    require(PL_put_integer(args, n) != 0 && PL_put_atom_chars(args + 1, "admin") != 0 &&
            PL_cons_functor_v(args + 2, role, args) != 0 &&
            PL_assert(args + 2, nullptr, PL_ASSERTZ) != 0);
    PL_discard_foreign_frame(frame);
  };
  const auto tell_lua = [&](int n) {
    lua_createtable(lua.get(), 1, 0);
    lua_pushstring(lua.get(), "admin");
    lua_rawseti(lua.get(), -2, 1);
    lua_rawseti(lua.get(), -2, n);
  };
  return {nanoseconds_each(count, [&](int n) { engine.assertz(mgu::term("role", n, "admin")); }),
          nanoseconds_each(count, tell_swipl), nanoseconds_each(count, tell_lua)};
}

/// Rules, and a table of so many users.
constexpr std::string_view policy =
    "allow(U, A) :- context(U), role(U, R), grant(R, A). grant(0, read). grant(1, read).";
std::string fill_roles(int users) {
  return "dynamic(context/1), retractall(role(_, _)), forall(between(1, " + std::to_string(users) +
         ", U), (R is U mod 2, assertz(role(U, R))))";
}

template <int Users>
const mgu::Image& policy_image() {
  static const mgu::Image image = [] {
    mgu::Engine loader = mgu_after(fill_roles(Users));
    loader.consult_text(policy);
    return loader.image();
  }();
  return image;
}

template <int Users>
mgu::Engine engine_on_image() {
  mgu::Engine engine(policy_image<Users>());
  engine.run("role(7, R), R == 1");
  return engine;
}

template <int Users>
Figures create_on_image() {
  policy_image<Users>();
  return {nanoseconds_each(200, [](int) { engine_on_image<Users>(); }), NAN, NAN};
}

template <int Users>
Figures idle_on_image() {
  policy_image<Users>();
  return {bytes_each(engine_on_image<Users>), NAN, NAN};
}

/// One thread's engine. A request asserts a fact, runs a prepared query and resets.
template <int Users>
struct Server {
  void serve(int n) {
    const int user = 1 + static_cast<int>(n * 7919LL % Users);
    engine.assertz(mgu::term("context", user));
    require(allowed(user, "read").exists());
    engine.reset();
  }

  mgu::Engine engine{policy_image<Users>()};
  mgu::Prepared<> allowed = engine.prepare<>("allow(_1, _2)");
};

template <int Users>
Figures clean_request() {
  swipl_run(fill_roles(Users));
  swipl_run("current_predicate(request/2) -> true ; open_string(\"" + std::string(policy) +
            " request(U, A) :- snapshot((assertz(context(U)), allow(U, A))).\", S), "
            "load_files(policy, [stream(S)])");
  predicate_t request = PL_predicate("request", 2, "user");
  const auto ask_swipl = [&](int n) {
    const fid_t frame = PL_open_foreign_frame();
    const term_t args = PL_new_term_refs(2);
    require(PL_put_int64(args, 1 + n * 7919LL % Users) != 0 &&
            PL_put_atom_chars(args + 1, "read") != 0 &&
            PL_call_predicate(nullptr, PL_Q_NODEBUG | PL_Q_CATCH_EXCEPTION, request, args) != 0);
    PL_discard_foreign_frame(frame);
  };
  Server<Users> server;
  return {nanoseconds_each(20'000, [&](int n) { server.serve(n); }),
          nanoseconds_each(20'000, ask_swipl), NAN};
}

template <int Users>
Figures growth_over_requests() {
  Server<Users> server;
  for (int n = 0; n < 1000; ++n) server.serve(n);
  const double before = resident_bytes();
  for (int n = 0; n < 1'000'000; ++n) server.serve(n);
  return {resident_bytes() - before, NAN, NAN};
}

template <int Users>
void serve_requests() {
  Server<Users> server;
  for (int n = 0; n < 300'000; ++n) server.serve(n);
}

void reverse_lists_in_mgu() {
  const auto last = mgu::Engine().prepare<int>("numlist(1, _1, _L), reverse(_L, [X|_])");
  for (int n = 0; n < 100'000; ++n) require(last(100).first() == 100);
}

/// Lua states share nothing either, so this shows what the machine itself gives a second thread.
void fill_tables_in_lua() {
  lua_after("local t = {} for n = 1, 200000 do for k = 1, 100 do t[k] = n + k end end");
}

/// The work that two threads with an engine each do in the time that one does its own. This one is
/// by the wall clock, so it needs two idle cores.
double two_threads_against_one(void (*work)()) {
  const auto seconds = [work](std::size_t threads) {
    const auto start = std::chrono::steady_clock::now();
    std::vector<std::thread> pool(threads);
    for (std::thread& thread : pool) thread = std::thread(work);
    for (std::thread& thread : pool) thread.join();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  double one = INFINITY;
  double two = INFINITY;
  for (int round = 0; round < rounds; ++round) {
    one = std::min(one, seconds(1));
    two = std::min(two, seconds(2));
  }
  return 2 * one / two;
}

void print_row(std::string_view name, const auto&... columns) {
  std::cout << std::left << std::setw(44) << name << std::right;
  ((std::cout << std::setw(11) << columns), ...) << '\n';
}

/// Blank for a system that has no such thing.
std::string figure(double value, int decimals = 0) {
  std::ostringstream text;
  if (!std::isnan(value)) text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view wanted = argc > 1 ? argv[1] : "";
  std::array<std::string, 4> words = {"swipl", "-q", "--no-signals", "--no-packs"};
  std::array pointers = {words[0].data(), words[1].data(), words[2].data(), words[3].data(),
                         static_cast<char*>(nullptr)};
  if (PL_initialise(words.size(), pointers.data()) == 0) return 1;

  const std::array<std::pair<std::string_view, Figures (*)()>, 13> rows = {{
      {"create, query, destroy (ns)", create_query_destroy},
      {"prepared query (ns)", prepared_query},
      {"host call (ns)", host_call},
      {"assert a fact (ns)", assert_fact},
      {"idle engine (bytes)", idle_engine},
      {"image of 100: create, query, destroy (ns)", create_on_image<few>},
      {"image of 1M: create, query, destroy (ns)", create_on_image<million>},
      {"image of 100: idle engine (bytes)", idle_on_image<few>},
      {"image of 1M: idle engine (bytes)", idle_on_image<million>},
      {"image of 100: assert, query, reset (ns)", clean_request<few>},
      {"image of 1M: assert, query, reset (ns)", clean_request<million>},
      {"image of 100: growth in 1M requests (bytes)", growth_over_requests<few>},
      {"image of 1M: growth in 1M requests (bytes)", growth_over_requests<million>},
  }};
  std::cout << std::fixed << std::setprecision(2);
  print_row("", "mgu", "libswipl", "Lua", "mgu/swipl", "mgu/Lua");
  for (const auto& [name, measure] : rows) {
    if (name.find(wanted) == std::string_view::npos) continue;
    const Figures got = measure();
    print_row(name, figure(got.mgu), figure(got.swipl), figure(got.lua),
              figure(got.mgu / got.swipl, 2), figure(got.mgu / got.lua, 2));
  }
  const std::array<std::pair<std::string_view, void (*)()>, 3> scalings = {{
      {"two threads against one", reverse_lists_in_mgu},
      {"image of 100: two threads against one", serve_requests<few>},
      {"image of 1M: two threads against one", serve_requests<million>},
  }};
  for (const auto& [name, work] : scalings) {
    if (name.find(wanted) != std::string_view::npos)
      print_row(name, two_threads_against_one(work), "",
                two_threads_against_one(fill_tables_in_lua));
  }
  return 0;
}
