"""A stored plan's goal, and its score with and without work."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    goal = sa.Column("goal", sa.Text(), nullable=False, server_default="least_cost")
    op.add_column("plans", goal)
    op.add_column("plans", sa.Column("score", sa.Double(), nullable=True))
    op.add_column("plans", sa.Column("no_work_score", sa.Double(), nullable=True))
