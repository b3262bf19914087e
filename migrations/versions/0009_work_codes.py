"""Whether work was major, the code that its file gave it, and the installation's work codes."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("work", sa.Column("major", sa.Boolean(), nullable=True))
    op.add_column("work", sa.Column("code", sa.Text(), nullable=True))
    op.create_table(
        "work_codes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("treatment", sa.Text(), nullable=False),
        sa.Column("major", sa.Boolean(), nullable=True),
        sa.Column("described_as", sa.Text(), nullable=True),
        sa.Column("chosen", sa.Boolean(), nullable=False),
        sa.Column("import_id", sa.Integer(), nullable=True),
        sa.Column("updated_by", sa.Text(), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["import_id"], ["imports.id"], name="fk_work_codes_import_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_work_codes"),
        sa.UniqueConstraint("key", name="uq_work_codes_key"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_work_codes_import_id", "work_codes", ["import_id"])
