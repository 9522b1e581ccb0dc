#pragma once
#include <napi.h>

#include <cstdint>
#include <memory>
#include <utility>

namespace krillcast {

// An opaque JavaScript value that shares ownership of a T. `kKind` tags it, so that a handle of one kind
// is never read as another.
template <class T, std::uint64_t kKind>
class Handle {
 public:
  static Napi::Value Wrap(Napi::Env env, std::shared_ptr<T> object) {
    auto slot = std::make_unique<Slot>(std::move(object));
    auto external = Napi::External<Slot>::New(env, slot.release(),
                                              [](Napi::Env, Slot* owned) { std::default_delete<Slot>()(owned); });
    external.TypeTag(&kTag);
    return external;
  }

  static std::shared_ptr<T> Unwrap(Napi::Value value) {
    const Slot& slot = SlotOf(value);
    if (!slot) throw Napi::Error::New(value.Env(), "the handle was released");
    return slot;
  }

  // The garbage collector cannot see how much a handle holds, so large ones are let go early.
  static void Release(const Napi::CallbackInfo& info) { SlotOf(info[0]).reset(); }

 private:
  using Slot = std::shared_ptr<T>;
  static constexpr napi_type_tag kTag{0x6b72696c6c636173, kKind};

  static Slot& SlotOf(Napi::Value value) {
    if (!value.IsExternal() || !value.As<Napi::External<Slot>>().CheckTypeTag(&kTag)) {
      throw Napi::TypeError::New(value.Env(), "expected a handle of another kind");
    }
    return *value.As<Napi::External<Slot>>().Data();
  }
};

constexpr std::uint64_t kPoolKind = 1;
constexpr std::uint64_t kDatasetKind = 2;
constexpr std::uint64_t kOptimizerKind = 3;
constexpr std::uint64_t kPredictorKind = 4;
constexpr std::uint64_t kFoldsKind = 5;
constexpr std::uint64_t kExpertsKind = 6;

}  // namespace krillcast
