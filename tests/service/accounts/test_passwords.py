from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import update

from keelplan.notices import InputError
from keelplan.service.accounts import passwords
from keelplan.service.accounts.passwords import authenticate, set_password
from keelplan.service.accounts.tables import AttemptRow
from keelplan.service.accounts.users import create_user
from keelplan.service.refusals import Refusal, TooMany
from keelplan.service.store.columns import now
from tests.stores import both_databases

PASSWORD = "caf\u00e9 beside runway nine"


@pytest.fixture
def ana(store):
    with store.transaction() as session:
        user = create_user(session, "ana", {"*": "viewer"})
        set_password(session, user, PASSWORD)
        return user


def outcome(store, name, password, address="192.0.2.1"):
    try:
        with store.transaction() as session:
            return authenticate(session, name, password, address).name
    except Refusal as refusal:
        return refusal.notices[0].code


def admitted(store, name, address):
    try:
        with store.transaction() as session:
            passwords.count_attempt(session, name, address)
    except TooMany:
        return False
    return True


def test_a_password_is_kept_as_argon2id_and_matches_however_its_accents_are_composed(store, ana):
    assert ana.password_hash.startswith("$argon2id$")
    assert outcome(store, " ANA ", "cafe\u0301 beside runway nine") == "ana"


def test_a_wrong_password_an_unknown_name_and_no_password_are_told_alike(store, ana):
    with store.transaction() as session:
        create_user(session, "new", {})
    tries = [("ana", PASSWORD + " "), ("nobody", PASSWORD), ("new", "")]
    assert {outcome(store, *one) for one in tries} == {"wrong_password"}


@pytest.mark.parametrize("weak", ["short", "a" * 20, "x y z w " * 200, "Ana.Longer.Name"])
def test_a_weak_password_is_refused(session, weak):
    with pytest.raises(InputError, match="weak_password"):
        set_password(session, create_user(session, "ana.longer.name", {}), weak)


def test_after_five_failures_even_the_right_password_waits_but_only_at_that_address(store, ana):
    assert {outcome(store, "ana", "guess") for _ in range(5)} == {"wrong_password"}
    assert outcome(store, "ana", PASSWORD) == "too_many_attempts"
    assert outcome(store, "ana", PASSWORD, "192.0.2.2") == "ana"
    with store.transaction() as session:
        session.execute(update(AttemptRow).values(at=now() - passwords.WINDOW))
    assert outcome(store, "ana", PASSWORD) == "ana"


@both_databases
def test_tries_sent_at_once_all_count(store):
    with ThreadPoolExecutor(12) as pool:
        assert sum(pool.map(lambda _: admitted(store, "ana", "192.0.2.1"), range(12))) == 5


def test_many_names_from_one_network_and_many_addresses_for_one_name_are_limited_too(store):
    assert sum(admitted(store, f"user{n}", f"2001:db8::{n}") for n in range(1, 40)) == 30
    assert sum(admitted(store, "ana", f"192.0.2.{n}") for n in range(60)) == 50
