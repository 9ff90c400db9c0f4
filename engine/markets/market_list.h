#pragma once

#include <tuple>
#include <variant>

#include "plimsoll/engine/markets/common/market_interface.h"

// Static dispatch over a list of markets. Each tuple or variant here has one member for each
// market, in the order of the list, so the place of a value tells whose it is.
namespace plimsoll {

template <MarketInterface... Markets>
struct MarketList {
  using Parts = std::tuple<const Markets&...>;
  using Priced = std::variant<typename Markets::Priced...>;
  using Item = std::variant<typename Markets::Item...>;
  using Exposures = std::tuple<typename Markets::Exposure...>;
  using Attributions = std::tuple<typename Markets::Attribution...>;
  using Revaluations = std::tuple<typename Markets::Revaluation...>;
  using Stresses = std::tuple<typename Markets::Stress...>;

  static constexpr size_t kCount = sizeof...(Markets);

  // A market's place, as a value that std::get accepts, and which names the market's class.
  template <size_t kPlace>
  struct Tag : std::integral_constant<size_t, kPlace> {
    using Market = std::tuple_element_t<kPlace, std::tuple<Markets...>>;
  };

  // Calls use(tag) for each market in turn.
  template <typename Use>
  static void ForEach(const Use& use) {
    [&]<size_t... kPlaces>(std::index_sequence<kPlaces...>) {
      (use(Tag<kPlaces>()), ...);
    }(std::make_index_sequence<kCount>());
  }

  // The tuple of make(tag) for each market.
  template <typename Make>
  static auto MakeEach(const Make& make) {
    return [&]<size_t... kPlaces>(std::index_sequence<kPlaces...>) {
      return std::tuple(make(Tag<kPlaces>())...);
    }(std::make_index_sequence<kCount>());
  }

  // Gives use(tag) for the market that owns(tag) picks. The first market is the default, and `owns`
  // is not asked about it.
  template <size_t kPlace = 1, typename Owns, typename Use>
  static decltype(auto) WithOwner(const Owns& owns, const Use& use) {
    if constexpr (kPlace == kCount) {
      return use(Tag<0>());
    } else {
      if (owns(Tag<kPlace>())) return use(Tag<kPlace>());
      return WithOwner<kPlace + 1>(owns, use);
    }
  }

  // Gives use(tag) for the market that trades the deal's product.
  template <typename Use>
  static decltype(auto) WithMarketOf(const Deal& deal, const Use& use) {
    return WithOwner([&](auto tag) { return decltype(tag)::Market::FormOf(deal) != nullptr; }, use);
  }

  // Gives use(member, held), where `held` is what the variant holds, and `member` is the element of
  // the tuple that belongs to the same market.
  template <typename Tuple, typename Variant, typename Use>
  static decltype(auto) WithMemberFor(Tuple& members, const Variant& value, const Use& use) {
    return WithOwner([&](auto tag) { return value.index() == tag; },
                     [&](auto tag) -> decltype(auto) {
                       return use(std::get<tag>(members), std::get<tag>(value));
                     });
  }
};

// The class of the market that a tag stands for.
template <typename Tag>
using MarketOf = typename Tag::Market;

}  // namespace plimsoll
