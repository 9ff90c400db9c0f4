#pragma once

#include <memory>
#include <string>

#include "plimsoll/server/frames/byte_stream.h"
#include "plimsoll/server/frames/link.h"

// Each function puts TLS over a stream, or gives that stream back if `tls` is null. The handshake
// takes place within the first reads and writes.
namespace plimsoll {

std::unique_ptr<ByteStream> AsTlsServer(std::unique_ptr<ByteStream> plain, TlsContext* tls);
// The server's certificate must be for `host`.
std::unique_ptr<ByteStream> AsTlsClient(std::unique_ptr<ByteStream> plain, TlsContext* tls,
                                        const std::string& host);

}  // namespace plimsoll
