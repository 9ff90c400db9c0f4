// usage: consumer MARKET HOST:PORT. Prints what one order needs, by the engine and by a server.

#include <iostream>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/inquiry/inquiries.h"

int main(int argc, char** argv) {
  using namespace plimsoll;
  if (argc != 3) return 2;
  const Order order{AccountId("CONSUMER"),
                    OrderId("1"),
                    {.product = Product::kFxForward,
                     .side = Side::kBuy,
                     .currency = "USD",
                     .notional = Decimal(1'000'000),
                     .end = Tenor::Months(3),
                     .price = Par()}};
  const auto print = [&](auto& target) {
    target.OpenAccount(order.account).value();
    std::cout << target.CheckOrder(order).value().standalone.value_or(Money()).amount().ToString()
              << "\n";
  };
  Book book(LoadMarket(argv[1]).value());
  print(book);
  const Client client = Client::Connect(argv[2]).value();
  print(client);
  const WhatIfResult tried = WhatIf(book, {.trades = {{"", {.deal = order.deal}}}}).value();
  std::cout << (-tried.after.parts.limit).amount().ToString() << "\n";
}
