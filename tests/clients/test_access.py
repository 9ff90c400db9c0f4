import os


def pair(keys, name):
    return ["--tls-cert", keys / f"{name}.pem", "--tls-key", keys / f"{name}.key"]


def test_tokens_come_and_go_under_tls_with_no_restart(plimsoll, keys):
    tokens = ["--tokens", keys / "tokens.toml"]
    (keys / "house").write_text(
        plimsoll.run("token", "create", "house", "--role", "operator", *tokens).stdout
    )
    with plimsoll.serve(plimsoll.sample / "market.toml", *tokens, *pair(keys, "server")) as (
        address,
        _,
    ):
        server = ["--server", address, "--tls-ca", keys / "ca.pem"]
        house = ["--token-file", keys / "house"]
        (keys / "accounts.csv").write_text("account\nA\nB\n")
        plimsoll.json("submit", *server, *house, "--accounts", keys / "accounts.csv")
        assert "this server needs a token" in plimsoll.run("limit", *server).stderr
        assert plimsoll.run("limit", "--server", address, *house).returncode == 1
        assert (
            plimsoll.run(
                "limit", "--server", address, "--tls-ca", keys / "stranger.pem", *house
            ).returncode
            == 1
        )

        token = plimsoll.json(
            "token", "create", "--role", "member", "--code", "B", "bank", *tokens
        )["token"]
        member = {"env": os.environ | {"PLIMSOLL_TOKEN": token}}
        assert [
            line.split()[0] for line in plimsoll.run("limit", *server, **member).stdout.splitlines()
        ] == ["account", "B"]
        assert (
            "may not make this call"
            in plimsoll.run("restrict", "B", "open", *server, **member).stderr
        )
        plimsoll.json("token", "revoke", "bank", *tokens)
        assert "unknown or revoked" in plimsoll.run("limit", *server, **member).stderr
    listed = plimsoll.json("token", "list", *tokens)["tokens"]
    assert [(one["name"], one["revoked"] is None) for one in listed] == [
        ("house", True),
        ("bank", False),
    ]


def test_a_client_certificate_can_be_required(plimsoll, keys):
    flags = [*pair(keys, "server"), "--tls-client-ca", keys / "ca.pem"]
    with plimsoll.serve(plimsoll.sample / "market.toml", *flags) as (address, _):
        limit = ["limit", "--server", address, "--tls-ca", keys / "ca.pem"]
        assert plimsoll.run(*limit, *pair(keys, "client")).returncode == 0
        assert plimsoll.run(*limit).returncode == 1
        assert plimsoll.run(*limit, *pair(keys, "stranger")).returncode == 1


def test_a_set_up_that_is_open_or_wrong_is_refused_before_it_listens(plimsoll, keys):
    tokens = ["--tokens", keys / "tokens.toml"]
    plimsoll.json("token", "create", "house", "--role", "operator", *tokens)
    # With no market, one that passed these checks would stop too, with another message.
    wide = ["serve", "--listen", "0.0.0.0:0"]
    for half in ([], tokens, pair(keys, "server")):
        assert "needs --tls-cert, --tls-key and --tokens" in plimsoll.error(*wide, *half)
    assert "--market is required" in plimsoll.error(*wide, *tokens, *pair(keys, "server"))
    assert "--market is required" in plimsoll.error(*wide, "--allow-unauthenticated")

    cert = ["serve", "--tls-cert", keys / "server.pem"]
    assert "go together" in plimsoll.error(*cert)
    assert "client.key: is not the key of" in plimsoll.error(
        *cert, "--tls-key", keys / "client.key"
    )
    assert "holds no private key" in plimsoll.error(*cert, "--tls-key", keys / "ca.pem")
    assert "none.toml" in plimsoll.error("serve", "--tokens", keys / "none.toml")


def test_a_bad_token_request_changes_nothing(plimsoll, tmp_path):
    file = tmp_path / "tokens.toml"
    create = ["token", "create", "--tokens", file]
    plimsoll.json(*create, "house", "--role", "operator")
    before = file.read_text()
    assert "has been used" in plimsoll.error(*create, "house", "--role", "gateway")
    assert "a member needs at least one" in plimsoll.error(*create, "bank", "--role", "member")
    assert "no other role takes any" in plimsoll.error(
        *create, "risk", "--role", "monitor", "--code", "A"
    )
    assert "control character" in plimsoll.error(*create, "a\nb", "--role", "monitor")
    assert "has no token 'hous'" in plimsoll.error("token", "revoke", "hous", "--tokens", file)
    assert file.read_text() == before
