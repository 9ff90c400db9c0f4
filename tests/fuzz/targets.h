#pragma once

#include <string_view>

// Each takes any bytes, and stops the process if the code under it misbehaves. A file of the same
// name in seeds/ is a good input to start from.
namespace plimsoll::fuzz {

void Table(std::string_view bytes);     // as a book's tables, a history and a listing
void Value(std::string_view bytes);     // numbers, dates and tenors, one a line
void Xml(std::string_view bytes);       // the Bank of Russia's
void Workbook(std::string_view bytes);  // a zip, or a workbook's parts with a form feed between
void MarketFile(std::string_view bytes);

void Stored(std::string_view bytes);  // as a journal record, a snapshot, a head and a backup
void Tokens(std::string_view bytes);  // as the tokens file, and as an address
// Calls, one after another: a byte for the method, one for the message's size, and the message. Or,
// after a line that starts with #, a method's name and its message as text on each line.
void Requests(std::string_view bytes);
void Frames(std::string_view bytes);  // all that one connection sends to the binary gateway

void Http(std::string_view bytes);  // one request to the monitor

}  // namespace plimsoll::fuzz
