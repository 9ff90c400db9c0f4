#pragma once

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// These numbers are stored and sent, so a new product goes at the end. The market that trades a
// product gives it a ProductForm.
enum class Product : uint8_t {
  kIrs,
  kFxForward,
  kPayment,
  kBasis,
  kXccy,
  kFxSwap,
  kFxOption,
  kListed,
  kCommodityForward,
  kCommoditySwap,
  kFra
};

constexpr Names<Product, 11> NamesOf(Product /*tag*/) {
  return {{{Product::kIrs, "irs"},
           {Product::kFxForward, "fx_forward"},
           {Product::kPayment, "payment"},
           {Product::kBasis, "basis"},
           {Product::kXccy, "xccy"},
           {Product::kFxSwap, "fx_swap"},
           {Product::kFxOption, "fx_option"},
           {Product::kListed, "listed"},
           {Product::kCommodityForward, "commodity_forward"},
           {Product::kCommoditySwap, "commodity_swap"},
           {Product::kFra, "fra"}}};
}

}  // namespace plimsoll
