#pragma once
// The build puts this ahead of libsvm's unchanged svm.cpp, to read its log instead of printing it.
#include <cstdio>
#include <cstring>

#include "svm/libsvm_log.h"

// A closer match than libsvm's own info(const char*, ...) for messages with one integer.
static inline void info(const char* format, int value) {
  if (std::strstr(format, "#iter") != nullptr) krillcast::NoteLibsvmIterations(value);
}

// Training reaches fprintf only to warn of its iteration limit.
#define fprintf(stream, message, ...) krillcast::NoteLibsvmWarning(message)
