#pragma once
// libsvm tells how a solve went only through its log. These receive that news, per thread.

namespace krillcast {

void NoteLibsvmIterations(int iterations);
int NoteLibsvmWarning(const char* message);

}  // namespace krillcast
