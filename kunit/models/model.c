// SPDX-License-Identifier: GPL-2.0-only
/* The pins of a model, and the check of a time against a rule. */

#include "model.h"

/* Every pin starts at its idle level. */
void model_init(struct model *model, const struct model_type *type, const struct model_ops *ops,
		void *owner)
{
	model->type = type;
	model->ops = ops;
	model->owner = owner;
	for (unsigned int i = 0; i < MODEL_MAX_PINS; i++)
		model_preset(model, i, type->pins[i].idle_high ? MODEL_HIGH : 0);
}

/* Returns the pin's index, or -1. */
int model_find_pin(const struct model_type *type, const char *name)
{
	for (int i = 0; i < MODEL_MAX_PINS && type->pins[i].name; i++)
		if (!strcmp(name, type->pins[i].name))
			return i;

	return -1;
}

/* Gives a pin a level without an edge. */
void model_preset(struct model *model, unsigned int pin, int level)
{
	model->pin[pin].level = level;
	model->pin[pin].high = level == MODEL_UNKNOWN ? model->type->pins[pin].idle_high :
							level > MODEL_HIGH / 2;
	model->pin[pin].since = MODEL_NEVER;
}

void model_reset(struct model *model, u64 now)
{
	model->type->reset(model, now);
}

/* Makes the chip's state unknown, unless its pins hold it in reset. */
void model_forget(struct model *model, u64 now)
{
	model->type->resync(model, MODEL_SUPPLY, now);
}

void model_advance(struct model *model, u64 now)
{
	if (model->type->advance)
		model->type->advance(model, now);
}

void model_set(struct model *model, unsigned int pin, int level, u64 now)
{
	struct model_pin *input = &model->pin[pin];

	if (level == input->level)
		return;

	model_advance(model, now);
	if (level == MODEL_UNKNOWN || input->level == MODEL_UNKNOWN) {
		model_preset(model, pin, level);
		model->type->resync(model, pin, now);
		return;
	}

	input->level = level;
	input->high = level > MODEL_HIGH / 2;
	model->type->edge(model, pin, now);
	input->since = now;
}

/* Whether the interval breaks the rule, however the owner's clock has rounded it. */
bool model_breaks(struct model *model, unsigned int rule, u64 since, u64 now)
{
	u32 limit = model->type->rules[rule].limit;
	bool is_max = model->type->rules[rule].is_max;
	u64 interval = now - since;

	if (since == MODEL_NEVER)
		return false;
	if (is_max ? interval > limit + model->max_slack : interval + model->min_slack < limit)
		return true;
	if (is_max ? interval > limit : interval < limit) {
		model->unjudged |= BIT(rule);
		if (model->ops->doubted)
			model->ops->doubted(model, &model->type->rules[rule], interval);
	}

	return false;
}

void model_report(struct model *model, unsigned int rule, u64 when, u64 measured)
{
	model->ops->broken(model, when, &model->type->rules[rule], measured);
}

void model_check(struct model *model, unsigned int rule, u64 since, u64 now)
{
	if (model_breaks(model, rule, since, now))
		model_report(model, rule, now, now - since);
}
