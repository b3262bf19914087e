"""Whether a plan's runs miss the standards, and what it says of the records that it counts."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    missed = sa.Column("misses_standards", sa.Boolean(), nullable=False, server_default=sa.false())
    op.add_column("plans", missed)
    op.add_column("plans", sa.Column("notices", sa.JSON(), nullable=False, server_default="[]"))
    op.execute("UPDATE plans SET misses_standards = (status = 'standards_unmet')")
