// Brings a stored study to today's form. It spells out every setting of its time, so what it lacks shows its age, and it
// needs no version. A migration leaves a study that is past it as it is.
import { isRecord } from '../core/schema';

export type StoredStudy = Record<string, unknown> & { models: unknown[] };

/** The reverse krill herd mixed its opposites with its krill before that could be set. */
const withOpposites = (study: StoredStudy): StoredStudy => ({
  ...study,
  models: study.models.map((entry) =>
    isRecord(entry) && entry.search === 'rkh' ? { opposites: 'mixed', ...entry } : entry,
  ),
});

/** Oldest first. */
const MIGRATIONS = [withOpposites];

export const migrateStudy = (stored: StoredStudy): StoredStudy =>
  MIGRATIONS.reduce((study, migration) => migration(study), stored);
