// SPDX-License-Identifier: GPL-2.0-only
/* Reads a table down to its first row: the comments, and the header that names the columns. */

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "columns.h"
#include "timestamp.h"

/* Text with so many lines that are neither comments nor rows is no table. */
#define MAX_TITLES	100
#define LABEL_LEN	32
#define SEPARATORS	",;\t"

/* The labels of a column of times, in lower case and with no spaces or brackets. */
static const struct time_label {
	const char *label;
	enum time_kind kind;
	int unit;
} time_labels[] = {
	{ "times", TIME_SECONDS, 0 }, { "timems", TIME_SECONDS, -3 },
	{ "timeus", TIME_SECONDS, -6 }, { "timens", TIME_SECONDS, -9 },
	{ "time", TIME_UNITLESS, 0 }, { "sample", TIME_SAMPLES, 0 },
	{ "samples", TIME_SAMPLES, 0 },
	{ "milliseconds", TIME_SIGROK, -3 }, { "microseconds", TIME_SIGROK, -6 },
	{ "nanoseconds", TIME_SIGROK, -9 }, { "picoseconds", TIME_SIGROK, -12 },
};

/* What the lines above the header say. */
struct preamble {
	char *name[MAX_COLUMNS];
	unsigned int names;
	bool packed;
};

static const struct time_label *find_time_label(const char *cell)
{
	char label[LABEL_LEN];
	size_t len = 0;

	for (; *cell && len < sizeof(label) - 1; cell++)
		if (!strchr(" _[]()", *cell))
			label[len++] = tolower((u8)*cell);
	label[len] = '\0';
	for (unsigned int i = 0; i < ARRAY_SIZE(time_labels); i++)
		if (!strcmp(label, time_labels[i].label))
			return &time_labels[i];

	return NULL;
}

/* A semicolon with no space after it is the end of an empty cell. */
static bool is_comment(const char *text)
{
	text += strspn(text, " \"");

	return *text == '#' || starts_with(text, "; ") || starts_with(text, "META ");
}

/* Returns what follows the colon, if the text of a comment starts with @key. */
static char *value_of(char *text, const char *key)
{
	char *colon = strchr(text, ':');

	return colon && !strncasecmp(text, key, strlen(key)) ? colon + 1 : NULL;
}

/* A spreadsheet may have split a comment into cells, and quoted those. */
static void parse_comment(struct table *table, struct preamble *preamble)
{
	char *text = table->text, *value, *name;

	for (char *quote = strchr(text, '"'); quote; quote = strchr(quote, '"'))
		*quote = ' ';
	text += strspn(text, " #;");
	text += starts_with(text, "META ") ? strlen("META ") : 0;
	preamble->packed |= starts_with(text, "Digilent") && strstr(text, "Raw Data");

	value = value_of(text, "Samplerate");
	value = value ? value : value_of(text, "Sample rate");
	if (value) {
		for (char *c = value; *c; c++)
			if (*c == ',' && isdigit((u8)c[1]))
				*c = '.';
		table->capture->stated_hz = parse_rate(trim(strsep(&value, SEPARATORS)));
		return;
	}

	value = preamble->names ? NULL : value_of(text, "Channels (");
	while (preamble->names < MAX_COLUMNS && (name = strsep(&value, SEPARATORS)))
		if (*trim(name))
			preamble->name[preamble->names++] = checked(strdup(trim(name)));
}

static bool has_time_label(const struct table *table)
{
	for (unsigned int i = 0; i < table->cells; i++)
		if (find_time_label(table->cell[i]))
			return true;

	return false;
}

/* sigrok's channels may be called 0, 1, 2, which would look like a row. */
static bool repeats_names(const struct table *table, const struct preamble *preamble)
{
	for (unsigned int i = 0; i < preamble->names; i++)
		if (i >= table->cells || strcmp(table->cell[i], preamble->name[i]))
			return false;

	return preamble->names;
}

static bool is_row(const struct table *table)
{
	struct timestamp time;
	char *const *first = table->cell;

	while (!**first)
		first++;

	return parse_timestamp(*first, 0, &time) || !strcasecmp(*first, "X");
}

static void split_alone(struct table *table)
{
	table_guess_separator(table);
	table_split(table);
}

/*
 * The header is the first line that labels a time, or else the last line before the first row.
 * Leaves @table at the header, or at the first row if there is none. Returns false for no table.
 */
static bool find_header(struct table *table, struct preamble *preamble, bool *has_header)
{
	unsigned long line = 0, titles = 0;
	off_t offset = 0;

	while (table_next_line(table) && !table->garbled && titles < MAX_TITLES) {
		if (is_comment(table->text)) {
			parse_comment(table, preamble);
			continue;
		}

		split_alone(table);
		if (!table->cells)
			continue;

		*has_header = has_time_label(table) || (!titles && repeats_names(table, preamble));
		if (*has_header)
			return true;
		if (!is_row(table)) {
			titles++;
			offset = table->offset;
			line = table->capture->line;
			continue;
		}

		*has_header = titles;
		if (titles) {
			table_seek(table, offset, line);
			table_next_line(table);
			split_alone(table);
		}
		return true;
	}

	return false;
}

/* The scope tells two columns of one name apart. */
static struct channel *add_column(struct capture *capture, unsigned int column, const char *name)
{
	char scope[LABEL_LEN];
	struct channel *channel;

	snprintf(scope, sizeof(scope), "column%u.", column + 1);
	channel = capture_add_channel(capture, scope, name);
	channel->signal = column;

	return channel;
}

static void take_time(struct table *table, struct columns *columns, unsigned int column)
{
	const struct time_label *label = find_time_label(table->cell[column]);

	if (columns->time_kind != TIME_NONE)
		die("%s has more than one column of times. " HOW_TO_EXPORT, table->capture->name);

	columns->time_kind = label->kind;
	columns->time_column = column;
	columns->unit = label->unit;
}

static bool is_named(const struct preamble *preamble, const char *name)
{
	for (unsigned int i = 0; i < preamble->names; i++)
		if (!strcmp(name, preamble->name[i]))
			return true;

	return false;
}

/* sigrok labels a column with its unit, or with "logic", and has the names in a comment. */
static void parse_header(struct table *table, const struct preamble *preamble,
			 struct columns *columns)
{
	struct capture *capture = table->capture;

	for (unsigned int i = 0; i < table->cells; i++) {
		unsigned int index = capture->channel_count;
		const struct time_label *time = find_time_label(table->cell[i]);
		const char *name = table->cell[i];
		char number[LABEL_LEN];

		/* A channel may well be called SAMPLE. */
		if (time &&
		    (time->kind != TIME_SAMPLES || (!i && !repeats_names(table, preamble)))) {
			take_time(table, columns, i);
			continue;
		}

		columns->sigrok |= !strcmp(name, "logic");
		snprintf(number, sizeof(number), "D%u", index);
		if (index < preamble->names && !is_named(preamble, name))
			add_column(capture, i, preamble->name[index]);
		else if (*name)
			add_column(capture, i, strcmp(name, "logic") ? name : number);
	}
}

/* Logic 1 labels all channels together "Data[Hex]", "Data[Bin]" and so on. */
static bool is_packed(const struct capture *capture, const struct preamble *preamble)
{
	return capture->channel_count == 1 &&
	       (preamble->packed || starts_with(capture->channels->name, "Data["));
}

/* Adds a channel for each column but the time's. Returns false if the file is no table. */
bool read_columns(struct table *table, struct columns *columns)
{
	struct capture *capture = table->capture;
	struct preamble preamble = { };
	bool has_header;

	if (!find_header(table, &preamble, &has_header))
		return false;

	columns->count = table->cells;
	columns->sigrok = preamble.names;
	if (has_header) {
		parse_header(table, &preamble, columns);
		if (!table_next_line(table))
			die("%s is cut off, or empty: no row follows its header", capture->name);
	} else if (preamble.names == table->cells) {
		for (unsigned int i = 0; i < preamble.names; i++)
			add_column(capture, i, preamble.name[i]);
	} else {
		capture_flaw(capture, "no header names the columns of this row. " HOW_TO_EXPORT);
	}
	columns->offset = table->offset;
	columns->line = capture->line;
	if (is_packed(capture, &preamble))
		die("%s has all channels packed into one column. " HOW_TO_EXPORT, capture->name);

	if (columns->sigrok &&
	    (columns->time_kind == TIME_UNITLESS || columns->time_kind == TIME_SAMPLES))
		columns->time_kind = TIME_SIGROK;
	else if (columns->time_kind == TIME_SIGROK && !capture->stated_hz && !capture->given_hz)
		columns->time_kind = TIME_SECONDS;
	while (preamble.names)
		free(preamble.name[--preamble.names]);

	return true;
}
