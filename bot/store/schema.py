"""The database's migrations. A released one is never edited: add another below it."""

import json

from sqlite_utils import Database, Migrations

migrations = Migrations("fair-outing")


@migrations()
def catalog(db: Database) -> None:
    db.executescript("""
        CREATE TABLE meta (key TEXT PRIMARY KEY, value NOT NULL);
        CREATE TABLE venues (
            id TEXT PRIMARY KEY, name TEXT NOT NULL, latitude REAL NOT NULL, longitude REAL NOT NULL,
            categories TEXT NOT NULL, cuisines TEXT NOT NULL, opening_hours TEXT, needs TEXT NOT NULL,
            stars REAL, star_count INTEGER, address TEXT,
            source TEXT NOT NULL, retired INTEGER NOT NULL DEFAULT 0
        );
        CREATE INDEX venues_by_position ON venues (latitude, longitude);
        CREATE TABLE imported_ratings (
            venue_id TEXT NOT NULL REFERENCES venues, rater TEXT NOT NULL, rating REAL NOT NULL,
            PRIMARY KEY (venue_id, rater)
        ) WITHOUT ROWID;
        CREATE TABLE cities (
            name TEXT NOT NULL, latitude REAL NOT NULL, longitude REAL NOT NULL,
            venues INTEGER NOT NULL, imported_venues INTEGER NOT NULL
        );
        CREATE TABLE fetched_areas (
            latitude REAL NOT NULL, longitude REAL NOT NULL, radius REAL NOT NULL, fetched_at REAL NOT NULL,
            PRIMARY KEY (latitude, longitude, radius)
        );
        CREATE TABLE geocodes (query TEXT PRIMARY KEY, found TEXT NOT NULL, at REAL NOT NULL);
    """)


@migrations()
def outings(db: Database) -> None:
    db.executescript("""
        CREATE TABLE chats (
            id INTEGER PRIMARY KEY, pseudonym TEXT NOT NULL, place TEXT, preferences TEXT, greeted_at REAL
        );
        CREATE TABLE chat_moves (old_id INTEGER PRIMARY KEY, new_id INTEGER NOT NULL);
        CREATE TABLE members (
            id INTEGER PRIMARY KEY, first_name TEXT NOT NULL, last_name TEXT, username TEXT,
            pseudonym TEXT NOT NULL, needs TEXT NOT NULL DEFAULT '[]'
        );
        CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, chat_id INTEGER NOT NULL, thread_id INTEGER NOT NULL,
            author_id INTEGER REFERENCES members ON DELETE SET NULL, token TEXT NOT NULL UNIQUE,
            status TEXT NOT NULL, setup TEXT NOT NULL, starts_at REAL, deadline REAL, package_id INTEGER,
            followed_up_at REAL, created_at REAL NOT NULL, touched_at REAL NOT NULL
        );
        CREATE INDEX plans_by_chat ON plans (chat_id);
        CREATE INDEX plans_by_author ON plans (author_id);
        CREATE UNIQUE INDEX one_open_plan ON plans (chat_id, thread_id) WHERE status = 'open';
        CREATE TABLE plan_members (
            plan_id INTEGER NOT NULL REFERENCES plans,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            moods TEXT NOT NULL DEFAULT '[]', UNIQUE (plan_id, member_id)
        );
        CREATE INDEX plan_members_by_member ON plan_members (member_id);
        CREATE TABLE rounds (
            id INTEGER PRIMARY KEY AUTOINCREMENT, plan_id INTEGER NOT NULL REFERENCES plans,
            member_id INTEGER REFERENCES members ON DELETE CASCADE, number INTEGER NOT NULL,
            venue_ids TEXT NOT NULL, moods TEXT NOT NULL, scope TEXT NOT NULL
        );
        CREATE INDEX rounds_by_plan ON rounds (plan_id);
        CREATE INDEX rounds_by_member ON rounds (member_id) WHERE member_id IS NOT NULL;
        CREATE TABLE ratings (
            revision INTEGER PRIMARY KEY AUTOINCREMENT,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            venue_id TEXT NOT NULL REFERENCES venues, stars INTEGER CHECK (stars BETWEEN 1 AND 5),
            source TEXT NOT NULL, plan_id INTEGER REFERENCES plans, chat_id INTEGER, at REAL NOT NULL,
            UNIQUE (member_id, venue_id)
        );
        CREATE TABLE verdicts (
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            plan_id INTEGER NOT NULL REFERENCES plans, venue_id TEXT NOT NULL REFERENCES venues,
            verdict TEXT NOT NULL CHECK (verdict IN ('confirmed', 'rejected', 'vetoed')),
            PRIMARY KEY (member_id, plan_id, venue_id)
        );
        CREATE INDEX verdicts_by_plan ON verdicts (plan_id);
    """)


@migrations()
def study_log(db: Database) -> None:
    db.executescript("""
        CREATE TABLE comparisons (
            id INTEGER PRIMARY KEY AUTOINCREMENT, plan_id INTEGER NOT NULL REFERENCES plans, revealed_at REAL
        );
        CREATE INDEX comparisons_by_plan ON comparisons (plan_id);
        CREATE TABLE packages (
            id INTEGER PRIMARY KEY AUTOINCREMENT, plan_id INTEGER NOT NULL REFERENCES plans,
            comparison_id INTEGER REFERENCES comparisons, position INTEGER,
            method TEXT NOT NULL, algorithm TEXT NOT NULL, settings TEXT NOT NULL,
            group_size INTEGER NOT NULL, predicted_fairness REAL, visits TEXT NOT NULL,
            better_walk REAL, notes TEXT NOT NULL,
            asked_by INTEGER REFERENCES members ON DELETE SET NULL, made_at REAL NOT NULL
        );
        CREATE INDEX packages_by_plan ON packages (plan_id);
        CREATE INDEX packages_by_comparison ON packages (comparison_id) WHERE comparison_id IS NOT NULL;
        CREATE INDEX packages_by_asker ON packages (asked_by) WHERE asked_by IS NOT NULL;
        CREATE TABLE package_members (
            package_id INTEGER NOT NULL REFERENCES packages,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            served INTEGER NOT NULL, basis TEXT NOT NULL, line TEXT NOT NULL,
            PRIMARY KEY (package_id, member_id)
        );
        CREATE INDEX package_members_by_member ON package_members (member_id);
        CREATE TABLE feedback (
            plan_id INTEGER NOT NULL REFERENCES plans,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            score REAL, satisfied INTEGER, absent INTEGER NOT NULL DEFAULT 0, at REAL NOT NULL,
            PRIMARY KEY (plan_id, member_id)
        );
        CREATE INDEX feedback_by_member ON feedback (member_id);
        CREATE TABLE blind_scores (
            comparison_id INTEGER NOT NULL REFERENCES comparisons, position INTEGER NOT NULL,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            score REAL NOT NULL CHECK (score BETWEEN 0 AND 1), at REAL NOT NULL,
            PRIMARY KEY (comparison_id, position, member_id)
        );
        CREATE INDEX blind_scores_by_member ON blind_scores (member_id);
    """)


@migrations()
def queues(db: Database) -> None:
    db.executescript("""
        CREATE TABLE inbox (
            id INTEGER PRIMARY KEY AUTOINCREMENT, update_id INTEGER NOT NULL, fingerprint TEXT NOT NULL,
            chat_id INTEGER, sender_id INTEGER, payload TEXT, received_at REAL NOT NULL
        );
        CREATE INDEX inbox_by_update ON inbox (update_id);
        CREATE INDEX inbox_by_age ON inbox (received_at);
        CREATE INDEX inbox_waiting ON inbox (chat_id) WHERE payload IS NOT NULL;
        CREATE TABLE latest_updates (
            member_id INTEGER NOT NULL, topic TEXT NOT NULL, update_id INTEGER NOT NULL, at REAL NOT NULL,
            PRIMARY KEY (member_id, topic)
        ) WITHOUT ROWID;
        CREATE TABLE jobs (
            id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL,
            chat_id INTEGER NOT NULL, thread_id INTEGER NOT NULL, plan_id INTEGER REFERENCES plans,
            member_id INTEGER REFERENCES members ON DELETE SET NULL, args TEXT NOT NULL, due_at REAL NOT NULL
        );
        CREATE INDEX jobs_by_chat ON jobs (chat_id, due_at);
        CREATE INDEX jobs_by_plan ON jobs (plan_id);
        CREATE INDEX jobs_by_due_time ON jobs (due_at);
        CREATE TABLE outbox (
            id INTEGER PRIMARY KEY AUTOINCREMENT, chat_id INTEGER NOT NULL, thread_id INTEGER NOT NULL,
            message TEXT, view TEXT, redraw INTEGER NOT NULL DEFAULT 0, queued_at REAL NOT NULL
        );
        CREATE INDEX outbox_by_chat ON outbox (chat_id);
        CREATE UNIQUE INDEX one_redraw ON outbox (view) WHERE redraw;
        CREATE TABLE posts (
            view TEXT PRIMARY KEY, chat_id INTEGER NOT NULL, message_id INTEGER NOT NULL,
            digest TEXT NOT NULL, posted_at REAL NOT NULL, redrawn_at REAL NOT NULL
        );
        CREATE INDEX posts_by_chat ON posts (chat_id);
    """)


@migrations()
def venue_records(db: Database) -> None:
    """Each venue keeps a record from each of its sources, and may belong to one chat."""
    db.executescript("""
        ALTER TABLE venues ADD COLUMN website TEXT;
        ALTER TABLE venues ADD COLUMN brand TEXT;
        ALTER TABLE venues ADD COLUMN names TEXT NOT NULL DEFAULT '{}';
        ALTER TABLE venues ADD COLUMN origin TEXT NOT NULL DEFAULT 'operator';
        ALTER TABLE venues ADD COLUMN merged_into TEXT REFERENCES venues;
        ALTER TABLE venues ADD COLUMN chat_id INTEGER;
        ALTER TABLE venues ADD COLUMN added_by INTEGER REFERENCES members ON DELETE SET NULL;
        ALTER TABLE venues ADD COLUMN records TEXT NOT NULL DEFAULT '[]';
        CREATE INDEX venues_by_merger ON venues (merged_into) WHERE merged_into IS NOT NULL;
        CREATE INDEX venues_by_chat ON venues (chat_id) WHERE chat_id IS NOT NULL;
        CREATE INDEX venues_by_adder ON venues (added_by) WHERE added_by IS NOT NULL;
        CREATE INDEX ratings_by_venue ON ratings (venue_id);
        CREATE INDEX verdicts_by_venue ON verdicts (venue_id);
        CREATE TABLE cell_versions (
            latitude REAL NOT NULL, longitude REAL NOT NULL, version INTEGER NOT NULL,
            PRIMARY KEY (latitude, longitude)
        ) WITHOUT ROWID;

        CREATE TRIGGER own_venues_follow_their_chat AFTER INSERT ON chat_moves BEGIN
            UPDATE venues SET chat_id = NEW.new_id WHERE chat_id = NEW.old_id;
        END;
        -- An old message's buttons still carry the id that a venue had before it was merged.
        CREATE TRIGGER ratings_follow_merged_venues AFTER INSERT ON ratings
        WHEN (SELECT merged_into FROM venues WHERE id = NEW.venue_id) IS NOT NULL BEGIN
            UPDATE OR REPLACE ratings SET venue_id = (SELECT merged_into FROM venues WHERE id = NEW.venue_id)
            WHERE revision = NEW.revision;
        END;

        UPDATE venues SET origin = 'embedded' WHERE source = 'embedded';
        UPDATE venues SET origin = 'fetched' WHERE source = 'overpass';
        UPDATE venues SET source = 'OpenStreetMap' WHERE source IN ('overpass', 'overpass-import');
        UPDATE venues SET records = json_array(json_object(
            'source', source, 'id', id, 'state', CASE WHEN retired THEN 'gone' ELSE 'open' END,
            'by_operator', origin = 'operator'
        )) WHERE source IN ('embedded', 'OpenStreetMap');
    """)
    for name, listing in db.execute("SELECT key, value FROM meta WHERE key GLOB 'listing:*' ORDER BY rowid").fetchall():
        db.conn.executemany(
            """UPDATE venues SET records = json_insert(records, '$[' || json_array_length(records) || ']', json_object(
                   'source', ?, 'id', ?, 'state', CASE WHEN retired THEN 'gone' ELSE 'open' END, 'by_operator', 1
               )) WHERE id = ?""",
            ((name.removeprefix("listing:"), key, venue_id) for key, venue_id in json.loads(listing).items()),
        )
    db.execute("DELETE FROM meta WHERE key GLOB 'listing:*'")


@migrations()
def private_areas(db: Database) -> None:
    """An area records its sources, size and last use, and a chat's fetch is no longer a city for everyone."""
    db.executescript("""
        ALTER TABLE fetched_areas ADD COLUMN sources TEXT NOT NULL DEFAULT '{}';
        ALTER TABLE fetched_areas ADD COLUMN venues INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE fetched_areas ADD COLUMN size INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE fetched_areas ADD COLUMN used_at REAL NOT NULL DEFAULT 0;
        ALTER TABLE fetched_areas ADD COLUMN by_operator INTEGER NOT NULL DEFAULT 0;
        -- SQLite may lack cos(), so the box is wide enough for 60 degrees north.
        UPDATE fetched_areas SET
            sources = json_object('OpenStreetMap', fetched_at), used_at = fetched_at,
            (venues, size) = (
                SELECT count(*), 400 * total(origin = 'fetched') FROM venues AS v
                WHERE v.latitude BETWEEN fetched_areas.latitude - radius / 111000
                                     AND fetched_areas.latitude + radius / 111000
                AND abs(v.longitude - fetched_areas.longitude) <= radius / 55000 AND source = 'OpenStreetMap');

        DELETE FROM cities WHERE imported_venues = 0 AND NOT EXISTS (
            SELECT 1 FROM venues AS v WHERE origin = 'embedded'
            AND v.latitude BETWEEN cities.latitude - 0.25 AND cities.latitude + 0.25
            AND abs(v.longitude - cities.longitude) < 0.5);
        UPDATE plans SET setup = json_set(setup, '$.survey.cities', json((
            SELECT json_group_array(json(value)) FROM json_each(setup, '$.survey.cities')
            WHERE json_extract(value, '$.name') IN (SELECT name FROM cities))))
        WHERE json_array_length(setup, '$.survey.cities') > 0;
    """)


@migrations()
def areas_asked_for(db: Database) -> None:
    """The new areas that each chat asked for in the last hour. `area` is a checksum of the area."""
    db.execute("""CREATE TABLE areas_asked_for (
        chat_id INTEGER NOT NULL, area INTEGER NOT NULL, at REAL NOT NULL, PRIMARY KEY (chat_id, area)
    ) WITHOUT ROWID""")


@migrations()
def streets(db: Database) -> None:
    db.executescript("""
        CREATE TABLE street_tiles (
            tile_row INTEGER NOT NULL, tile_column INTEGER NOT NULL, source TEXT NOT NULL,
            saved_at REAL NOT NULL, edges INTEGER NOT NULL, kept INTEGER NOT NULL, data BLOB NOT NULL,
            PRIMARY KEY (tile_row, tile_column, source)
        );
    """)


@migrations()
def languages(db: Database) -> None:
    """Groups that exist stay in English. `menu_version` is set only where /language gave a chat its own menu."""
    db.executescript("""
        ALTER TABLE members ADD COLUMN language TEXT;
        ALTER TABLE chats ADD COLUMN language TEXT;
        ALTER TABLE chats ADD COLUMN menu_version INTEGER;
        CREATE INDEX chats_with_menus ON chats (menu_version) WHERE menu_version IS NOT NULL;
        UPDATE chats SET language = 'en' WHERE id < 0;
    """)


@migrations()
def held_messages(db: Database) -> None:
    """A message that the bot was not allowed to post is `refused`, and is `held` between tries."""
    db.executescript("""
        ALTER TABLE outbox ADD COLUMN refused INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE outbox ADD COLUMN held INTEGER NOT NULL DEFAULT 0;
    """)


@migrations()
def members_own_pages(db: Database) -> None:
    """Each member's page of picks, a place that they are adding, and the messages that only they see."""
    db.executescript("""
        CREATE TABLE picks (
            plan_id INTEGER NOT NULL REFERENCES plans,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            round_id INTEGER, screen TEXT NOT NULL, supply TEXT NOT NULL,
            was_asked_fancy INTEGER NOT NULL, is_done INTEGER NOT NULL, PRIMARY KEY (plan_id, member_id)
        );
        CREATE INDEX picks_by_member ON picks (member_id);
        CREATE TABLE place_drafts (
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            chat_id INTEGER NOT NULL, place TEXT NOT NULL, at REAL NOT NULL, PRIMARY KEY (member_id, chat_id)
        );
        CREATE TABLE ephemerals (
            id INTEGER PRIMARY KEY AUTOINCREMENT, member_id INTEGER NOT NULL, chat_id INTEGER NOT NULL,
            origin TEXT NOT NULL, view TEXT, message TEXT, harmless INTEGER NOT NULL DEFAULT 0, link TEXT,
            ephemeral_id INTEGER, replaced_id INTEGER, digest TEXT NOT NULL DEFAULT '',
            pending INTEGER NOT NULL DEFAULT 0, revision INTEGER NOT NULL DEFAULT 0,
            seen INTEGER NOT NULL DEFAULT 0, changed_at REAL NOT NULL
        );
        CREATE INDEX ephemerals_by_member ON ephemerals (member_id);
    """)


@migrations()
def votes_and_starting_points(db: Database) -> None:
    """`times` is null until a member votes. A starting point goes when its plan ends, in whatever way."""
    db.executescript("""
        ALTER TABLE plan_members ADD COLUMN times TEXT;
        ALTER TABLE plan_members ADD COLUMN start_latitude REAL;
        ALTER TABLE plan_members ADD COLUMN start_longitude REAL;
        CREATE TRIGGER starting_points_end_with_their_plan AFTER UPDATE OF status ON plans
        WHEN NEW.status != 'open' BEGIN
            UPDATE plan_members SET start_latitude = NULL, start_longitude = NULL WHERE plan_id = NEW.id;
        END;
    """)


@migrations()
def group_lists(db: Database) -> None:
    """The places that members want to try, and the names in a list that were unclear or not found."""
    db.executescript("""
        CREATE TABLE wants (
            id INTEGER PRIMARY KEY AUTOINCREMENT, chat_id INTEGER NOT NULL,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            venue_id TEXT NOT NULL REFERENCES venues, at REAL NOT NULL, UNIQUE (chat_id, member_id, venue_id)
        );
        CREATE INDEX wants_by_member ON wants (member_id);
        CREATE INDEX wants_by_venue ON wants (venue_id);
        CREATE TABLE unclear_names (
            id INTEGER PRIMARY KEY AUTOINCREMENT, chat_id INTEGER NOT NULL,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            verb TEXT NOT NULL, is_open INTEGER NOT NULL, names TEXT NOT NULL, at REAL NOT NULL
        );
        CREATE INDEX unclear_names_by_member ON unclear_names (member_id);
    """)


@migrations()
def urgent_redraws(db: Database) -> None:
    """A view has one waiting redraw of each urgency. New messages are awaited, which is 3."""
    db.executescript("""
        ALTER TABLE outbox ADD COLUMN urgency INTEGER NOT NULL DEFAULT 3;
        DROP INDEX one_redraw;
        CREATE UNIQUE INDEX one_redraw ON outbox (view, urgency) WHERE redraw;
    """)


@migrations()
def venue_contacts(db: Database) -> None:
    db.executescript("""
        ALTER TABLE venues ADD COLUMN phone TEXT;
        ALTER TABLE venues ADD COLUMN booking_link TEXT;
    """)


@migrations()
def bookings_and_shortlists(db: Database) -> None:
    """Several plans can be open in a chat. A plan has invited regulars, guests, someone who books, and a shortlist.

    A follow-up's rating keeps the one that it `replaced`, so that it can be taken back.
    """
    db.executescript("""
        DROP INDEX one_open_plan;
        CREATE INDEX open_plans ON plans (chat_id, thread_id) WHERE status = 'open';
        ALTER TABLE plans ADD COLUMN changed_by INTEGER REFERENCES members ON DELETE SET NULL;
        ALTER TABLE plans ADD COLUMN booker_id INTEGER REFERENCES members ON DELETE SET NULL;
        CREATE INDEX plans_by_changer ON plans (changed_by) WHERE changed_by IS NOT NULL;
        CREATE INDEX plans_by_booker ON plans (booker_id) WHERE booker_id IS NOT NULL;
        ALTER TABLE plan_members ADD COLUMN guests INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE plan_members ADD COLUMN has_left_chat INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE ratings ADD COLUMN replaced TEXT;
        CREATE TABLE invitations (
            plan_id INTEGER NOT NULL REFERENCES plans,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE, UNIQUE (plan_id, member_id)
        );
        CREATE INDEX invitations_by_member ON invitations (member_id);
        CREATE TABLE option_votes (
            package_id INTEGER NOT NULL REFERENCES packages,
            member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE, UNIQUE (package_id, member_id)
        );
        CREATE INDEX option_votes_by_member ON option_votes (member_id);
    """)


@migrations()
def prices_and_sights(db: Database) -> None:
    db.executescript("""
        ALTER TABLE venues ADD COLUMN price INTEGER;
        ALTER TABLE venues ADD COLUMN wiki TEXT;
        ALTER TABLE venues ADD COLUMN square_metres INTEGER;
        CREATE TABLE price_reports (
            chat_id INTEGER NOT NULL, member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            venue_id TEXT NOT NULL REFERENCES venues, level INTEGER NOT NULL, PRIMARY KEY (chat_id, member_id, venue_id)
        );
        CREATE INDEX price_reports_by_member ON price_reports (member_id);
        CREATE INDEX price_reports_by_venue ON price_reports (venue_id);
    """)


@migrations()
def districts(db: Database) -> None:
    """A row for each name of a district. `key` is the name as it is looked up, and `element` OpenStreetMap's id."""
    db.execute("""CREATE TABLE districts (
        key TEXT NOT NULL, element TEXT NOT NULL, name TEXT NOT NULL, latitude REAL NOT NULL, longitude REAL NOT NULL,
        PRIMARY KEY (key, element)
    ) WITHOUT ROWID""")


@migrations()
def need_questions(db: Database) -> None:
    """Whether a place meets a member's need. `answer` is NULL while it is asked, and `plan_id` is where that was."""
    db.executescript("""
        CREATE TABLE need_questions (
            id INTEGER PRIMARY KEY AUTOINCREMENT, member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            venue_id TEXT NOT NULL REFERENCES venues, need TEXT NOT NULL, plan_id INTEGER NOT NULL REFERENCES plans,
            answer TEXT, UNIQUE (member_id, venue_id, need)
        );
        CREATE INDEX need_questions_by_venue ON need_questions (venue_id);
    """)
