-- With this migration, server/store/migrate.ts also makes paths into the data directory relative.

-- AlterTable
ALTER TABLE "AuditEntry" ADD COLUMN "token" JSONB;

-- AlterTable
ALTER TABLE "Draft" ADD COLUMN "token" JSONB;

-- AlterTable
ALTER TABLE "Revision" ADD COLUMN "token" JSONB;

-- CreateTable
CREATE TABLE "FileChange" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "kind" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "author" TEXT NOT NULL,
    "token" JSONB,
    "message" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "undo" JSONB NOT NULL
);

-- CreateIndex
CREATE INDEX "FileChange_kind_name_id_idx" ON "FileChange"("kind", "name", "id");
