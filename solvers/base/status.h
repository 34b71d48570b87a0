#pragma once

#include "absl/status/status.h"

// Returns from the enclosing function if `expression`, an absl::Status, is an error.
#define RELOCUS_RETURN_IF_ERROR(expression)                                    \
  do {                                                                         \
    if (absl::Status failure_ = (expression); !failure_.ok()) return failure_; \
  } while (false)
