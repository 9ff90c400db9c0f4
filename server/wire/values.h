#pragma once

#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/v1/deal.pb.h"

// Converts the basic values that all other messages are made of.
namespace plimsoll::wire {

void Write(Decimal value, v1::Decimal* out);
void Write(Money value, v1::Decimal* out);
void Write(Date date, v1::Date* out);
void Write(const When& when, v1::When* out);
void Write(const Level& level, v1::Level* out);
void Write(const Deal& deal, v1::Deal* out);

absl::Status Read(const v1::Decimal& message, Decimal& out);
absl::Status Read(const v1::Decimal& message, Money& out);
absl::Status Read(const v1::Date& message, Date& out);
absl::Status Read(const v1::When& message, When& out);
absl::Status Read(const v1::Level& message, Level& out);
absl::Status Read(const v1::Deal& message, Deal& out);

absl::StatusOr<Tenor> ReadTenor(const std::string& text);

// Fails if the message has a field that this release does not know, because such a field may
// change what the caller means.
absl::Status CheckAllKnown(const google::protobuf::Message& message);

}  // namespace plimsoll::wire
