// A kernel is a hot loop that has a SIMD body, written with Highway, and a plain twin that defines its result. A table
// holds the kernels of one part of the codec at one CPU level. All of it follows from one list, a macro that calls
// KERNEL(name, signature) for each kernel:
//
//   the header        GFC_DECLARE_KERNELS(Table, accessor, LIST)
//   the plain source  a function of each name, then GFC_PLAIN_KERNELS(Table, LIST)
//   the SIMD source   a function of each name, then GFC_SIMD_KERNELS(namespace, Table, LIST): see each_target-inl.h
//   tests/kernels     a GFC_CHECK(Table, name) for each
#pragma once

#include <type_traits>

#include "kernels/targets.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#define GFC_KERNEL_MEMBER(name, signature) std::add_pointer_t<signature> name;
#define GFC_KERNEL_NAME(name, signature) #name,
#define GFC_KERNEL_ADDRESS(name, signature) name,

// accessor() gives the table of the best level. Table::at falls back on a lower level if the build lacks the given one.
#define GFC_DECLARE_KERNELS(Table, accessor, LIST)             \
  struct Table {                                               \
    LIST(GFC_KERNEL_MEMBER)                                    \
    static constexpr std::array kNames{LIST(GFC_KERNEL_NAME)}; \
    static const Table kPlain;                                 \
    static const Table& at(CpuLevel level);                    \
  };                                                           \
  inline const Table& accessor() {                             \
    static const Table& best = Table::at(best_cpu_level());    \
    return best;                                               \
  }

// In two steps, since within the initialiser of kPlain the names would be those of the members.
#define GFC_PLAIN_KERNELS(Table, LIST)                   \
  constexpr Table kPlainTwins{LIST(GFC_KERNEL_ADDRESS)}; \
  constinit const Table Table::kPlain = kPlainTwins;
// NOLINTEND(bugprone-macro-parentheses)
