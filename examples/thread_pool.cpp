// A pool of threads that answers queries on one program, which can be replaced while they serve.
// Each thread has an engine on the same image, so only the queue needs a lock.
#include <condition_variable>
#include <future>
#include <iostream>
#include <mgu/mgu.hpp>
#include <queue>

namespace {

mgu::Image compile(std::string_view rules) {
  mgu::Engine loader({.memory = 16 << 20});
  loader.consult_text(rules, "rules");
  return loader.image();
}

class Pool {
 public:
  Pool(std::size_t size, mgu::Image image) : image_(std::move(image)) {
    for (std::size_t n = 0; n < size; ++n)
      threads_.push_back(std::async(std::launch::async, &Pool::serve, this));
  }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  /// Cancels the jobs that are running.
  ~Pool() {
    const std::scoped_lock lock(mutex_);
    closing_.request_stop();
    has_job_.notify_all();
  }

  /// Jobs that are running end with the old rules, which go with their last engine.
  void replace_rules(mgu::Image image) {
    const std::scoped_lock lock(mutex_);
    image_ = std::move(image);
  }

  /// The goal as its first answer leaves it, or nothing if it fails.
  std::future<std::optional<mgu::Term>> ask(const mgu::Term& goal) {
    Job job([goal](mgu::Engine& engine, const mgu::StopToken& stop) {
      return engine.query<mgu::Term>("call(_1), Proved = _1", goal)
          .limit({.inferences = 1'000'000, .stop = stop})
          .first();
    });
    auto result = job.get_future();
    const std::scoped_lock lock(mutex_);
    jobs_.push(std::move(job));
    has_job_.notify_one();
    return result;
  }

 private:
  using Job = std::packaged_task<std::optional<mgu::Term>(mgu::Engine&, const mgu::StopToken&)>;

  void serve() {
    std::optional<mgu::Image> in_use;
    std::optional<mgu::Engine> engine;
    while (true) {
      std::unique_lock lock(mutex_);
      has_job_.wait(lock, [this] { return closing_.stop_requested() || !jobs_.empty(); });
      if (closing_.stop_requested()) return;
      Job job = std::move(jobs_.front());
      jobs_.pop();
      const bool has_changed = std::exchange(in_use, image_) != image_;
      lock.unlock();
      if (has_changed) engine.emplace(*in_use);
      job(*engine, closing_.get_token());
      engine->reset();
    }
  }

  std::mutex mutex_;
  std::condition_variable has_job_;
  mgu::Image image_;
  std::queue<Job> jobs_;
  mgu::StopSource closing_;
  std::vector<std::future<void>> threads_;  // last, so that they end before the rest is destroyed
};

}  // namespace

int main() {
  Pool pool(4, compile(R"(
    queens(N, Count) :- numlist(1, N, Rows), aggregate_all(count, place(Rows, []), Count).
    place([], _).
    place(Rows, Placed) :- select(Q, Rows, Rest), safe(Q, 1, Placed), place(Rest, [Q|Placed]).
    safe(_, _, []).
    safe(Q, D, [P|Ps]) :- abs(Q - P) =\= D, E is D + 1, safe(Q, E, Ps).
  )"));

  auto runaway = pool.ask(mgu::parse("repeat, fail"));
  std::vector<std::future<std::optional<mgu::Term>>> answers;
  for (int n = 4; n <= 8; ++n) answers.push_back(pool.ask(mgu::term("queens", n, mgu::var())));

  std::vector<int> counts;
  for (auto& answer : answers) {
    if (const std::optional<mgu::Term> proved = answer.get()) {
      std::cout << *proved << '\n';
      counts.push_back((*proved)[1].as<int>());
    }
  }
  try {
    runaway.get();
    return 1;
  } catch (const mgu::Stopped& stop) {
    std::cout << "the runaway query ended: " << stop.what() << '\n';
  }
  bool right = counts == std::vector{2, 10, 4, 40, 92};

  // What one job asserts, no later job sees.
  for (int n = 0; n < 20; ++n)
    right &= pool.ask(mgu::parse("\\+ current_predicate(seen/0), assertz(seen)")).get().has_value();
  pool.replace_rules(compile("queens(_, many)."));
  right &= pool.ask(mgu::parse("queens(100, many)")).get().has_value();
  return right ? 0 : 1;
}
