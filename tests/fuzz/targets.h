#pragma once

#include <string_view>

// This folder has the fuzz targets. Each takes any bytes, and stops the process if the code under
// it misbehaves. The files in seeds/ whose names start with a target's are good inputs to start
// from.
namespace plimsoll::fuzz {

void Table(std::string_view bytes);  // Reads them as a book's tables, a history and a listing.
void Value(std::string_view bytes);  // Reads each line as a number, a date and a tenor.
void Xml(std::string_view bytes);    // Reads them as the Bank of Russia's XML.
// Reads them as a zip, or as a workbook's parts with a form feed between them.
void Workbook(std::string_view bytes);
void MarketFile(std::string_view bytes);

// Reads them as a journal record, a snapshot, a head file and a backup.
void Stored(std::string_view bytes);
void Tokens(std::string_view bytes);  // Reads them as the tokens file, and as an address.
// Makes gRPC calls, each given as a byte for the method, a byte for the message's size, and the
// message. If the input starts with #, each line is instead a method's name and its message as
// text.
void Requests(std::string_view bytes);
void Frames(std::string_view bytes);  // Sends them to the binary gateway, as one connection.

// Plays them as a client that scribbles on its shared memory, between the server's reads and
// writes.
void Rings(std::string_view bytes);
void Http(std::string_view bytes);  // Sends them to the monitor, as one request.

}  // namespace plimsoll::fuzz
