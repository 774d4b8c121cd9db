#pragma once

/// Marks what a shared library exports.
#define MGU_API __attribute__((visibility("default")))
