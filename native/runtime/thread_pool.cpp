#include "runtime/thread_pool.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "runtime/require.h"

namespace krillcast {
namespace {

constexpr std::chrono::seconds kIdleLifetime{2};

struct RunningBatch {
  Batch batch;
  std::size_t started = 0;
  std::size_t ended = 0;
  std::exception_ptr failure;
};

std::exception_ptr RunTask(const Batch& batch, std::size_t task) {
  try {
    batch.run(task);
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace

struct ThreadPool::Shared {
  std::size_t thread_limit = 0;
  std::size_t threads = 0;
  std::size_t unfinished_tasks = 0;
  std::mutex mutex;
  std::condition_variable work_arrived;
  std::deque<std::shared_ptr<RunningBatch>> queue;

  void Work() {
    std::unique_lock lock(mutex);
    while (work_arrived.wait_for(lock, kIdleLifetime, [this] { return !queue.empty(); })) {
      const std::shared_ptr<RunningBatch> running = queue.front();
      const std::size_t task = running->started++;
      if (running->started == running->batch.tasks) queue.pop_front();

      if (!running->failure) {
        lock.unlock();
        std::exception_ptr failure = RunTask(running->batch, task);
        lock.lock();
        if (!running->failure) running->failure = std::move(failure);
      }
      --unfinished_tasks;
      if (++running->ended < running->batch.tasks) continue;
      lock.unlock();
      std::exchange(running->batch, {}).finish(std::move(running->failure));
      lock.lock();
    }
    --threads;
  }
};

ThreadPool::ThreadPool(std::size_t threads) : shared_(std::make_shared<Shared>()) {
  Require(threads > 0, "a pool needs a thread");
  shared_->thread_limit = threads;
}

void ThreadPool::Submit(Batch batch) {
  if (batch.tasks == 0) {
    batch.finish(nullptr);
    return;
  }
  const std::scoped_lock lock(shared_->mutex);
  const std::size_t tasks = shared_->unfinished_tasks + batch.tasks;
  try {
    for (; shared_->threads < std::min(shared_->thread_limit, tasks); ++shared_->threads) {
      std::thread([shared = shared_] { shared->Work(); }).detach();
    }
  } catch (const std::system_error&) {
    if (shared_->threads == 0) throw;  // Fewer threads give the same results.
  }
  auto running = std::make_shared<RunningBatch>();
  running->batch = std::move(batch);
  shared_->queue.push_back(std::move(running));
  shared_->unfinished_tasks = tasks;
  shared_->work_arrived.notify_all();
}

}  // namespace krillcast
