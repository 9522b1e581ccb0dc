#include "runtime/thread_pool.h"

#include <atomic>
#include <future>
#include <latch>
#include <set>
#include <thread>

#include "support.h"

namespace krillcast {
namespace {

std::future<std::exception_ptr> Submit(ThreadPool& pool, std::size_t tasks, std::function<void(std::size_t)> run) {
  auto done = std::make_shared<std::promise<std::exception_ptr>>();
  std::future<std::exception_ptr> outcome = done->get_future();
  pool.Submit({tasks, std::move(run), [done](std::exception_ptr failure) { done->set_value(std::move(failure)); }});
  return outcome;
}

}  // namespace

TEST_CASE("every task runs once, on no more threads than the limit") {
  ThreadPool pool(3);
  std::vector<int> runs(500);
  std::vector<std::thread::id> threads(runs.size());
  const auto run = [&](std::size_t task) {
    ++runs[task];
    threads[task] = std::this_thread::get_id();
  };
  CHECK_FALSE(Submit(pool, runs.size(), run).get());
  CHECK(runs == std::vector<int>(500, 1));
  CHECK(std::set(threads.begin(), threads.end()).size() <= 3);
}

TEST_CASE("separate batches run side by side, and outlive the pool") {
  std::latch both(2);
  auto pool = std::make_unique<ThreadPool>(2);
  auto first = Submit(*pool, 1, [&](std::size_t) { both.arrive_and_wait(); });
  auto second = Submit(*pool, 1, [&](std::size_t) { both.arrive_and_wait(); });
  pool.reset();
  CHECK_FALSE(first.get());
  CHECK_FALSE(second.get());
}

TEST_CASE("an exception ends its batch and leaves the pool usable") {
  ThreadPool pool(1);
  std::atomic<int> runs = 0;
  const auto failing = [&](std::size_t) {
    ++runs;
    throw std::runtime_error("failed");
  };
  CHECK(Submit(pool, 9, failing).get());
  CHECK(runs == 1);
  CHECK_FALSE(Submit(pool, 0, failing).get());
  CHECK_FALSE(Submit(pool, 2, [](std::size_t) {}).get());
}

}  // namespace krillcast
