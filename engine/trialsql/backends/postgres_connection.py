"""Connects to PostgreSQL. No message repeats what was given, since that may have a password."""

import re
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from trialsql.errors import EngineError, SpecError

_SECONDS_TO_CONNECT = 15


def connect(url: str) -> "psycopg.Connection[Any]":
    """Open a connection to PostgreSQL. `url` may also be settings, such as `host=db dbname=trials`."""
    url = re.sub(r"(?i)^postgres(ql)?(\+\w+)?:", "postgresql:", url)
    # libpq quotes a URL that it cannot read, and takes part of a badly escaped password for the host.
    unreadable = SpecError(
        "The PostgreSQL URL cannot be read",
        "Write postgresql://user:password@host:port/database, with %40 for @, %2F for / and %25 for % in a password.",
    )
    address = re.sub(r"[?&]\w+=[^&]*", "", url.partition("://")[2])
    if not url.startswith("postgresql:"):
        unreadable = SpecError(
            "The PostgreSQL settings cannot be read",
            "Write host=NAME port=NUMBER dbname=NAME user=NAME, with single quotes round a value that has a blank.",
        )
    elif re.search("[@/?]", address.rpartition("@")[0]):
        raise unreadable
    try:
        given = conninfo_to_dict(url)
    except (psycopg.Error, UnicodeError):
        raise unreadable from None
    if not re.fullmatch(r"[\d,]*", str(given.get("port", ""))):
        raise unreadable
    options: dict[str, Any] = {"connect_timeout": _SECONDS_TO_CONNECT, "fallback_application_name": "trialsql", **given}
    options["client_encoding"] = "UTF8"
    try:
        # Behind a pooler, a prepared statement may be left in another session.
        return psycopg.connect(autocommit=True, prepare_threshold=None, **options)
    except psycopg.Error as error:
        said = re.sub(r"^connection (failed|is bad): | FATAL: ", "", str(error).partition("\n")[0])
    about_password = "password" in said
    remedy = "Check the user and the password." if about_password else "Check the URL, and that the server is running."
    raise EngineError(f"PostgreSQL cannot be reached: {' '.join(said.split())}", remedy)
