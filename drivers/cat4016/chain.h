/* SPDX-License-Identifier: GPL-2.0-only */
/* The wire of a CAT4016 chain. Frames are laid out as the "frame" file is. */
#ifndef CAT4016_CHAIN_H
#define CAT4016_CHAIN_H

#include <linux/gpio/consumer.h>
#include <linux/pwm.h>
#include <linux/string.h>

#include "../common/flush.h"
#include "../common/supply.h"

#define CAT4016_CHANNELS	16
#define CAT4016_CHIP_BYTES	2
#define CAT4016_MAX_CHIPS	256
#define CAT4016_MAX_HZ		25000000U
/* The least width of a CLK or LATCH pulse, which also covers every set-up and hold time. */
#define CAT4016_PULSE_NS	20
/* ndelay() can fall two ticks short, and arm64's counter may tick at only 19.2 MHz. */
#define CAT4016_GPIO_PULSE_NS	125
/* From an edge of LATCH to the next clock. */
#define CAT4016_SETTLE_NS	800

struct cat4016_chain;

/**
 * struct cat4016_bus - a way to reach the chain
 * @get: looks up and checks what the transport needs, without driving any pin
 * @start: takes the pins, once BLANK holds
 * @send: shifts @len bytes of tx, most significant bit first; with @check it samples SOUT
 *	into rx, and without it calls cat4016_latch() if all went well
 */
struct cat4016_bus {
	int (*get)(struct cat4016_chain *chain);
	int (*start)(struct cat4016_chain *chain);
	int (*send)(struct cat4016_chain *chain, unsigned int len, bool check);
};

/**
 * struct cat4016_chain - the wire; guarded by io_lock
 * @core: the device and its supply
 * @bus: the transport
 * @bus_data: the transport's own state
 * @size: bytes in a frame
 * @loopback: the last SOUT can be read
 * @latch: NULL if chip select is LATCH
 * @blank: BLANK as a GPIO, or NULL
 * @pwm: BLANK as a PWM, or NULL
 * @shown: the frame that was last latched
 * @tx: the bytes in the order of the wire; safe for DMA
 * @rx: the bytes from SOUT; safe for DMA
 * @latched: the chain holds @shown
 * @latch_low: LATCH is known to be low
 * @level: the brightness that BLANK gives; negative if unknown
 */
struct cat4016_chain {
	struct cat_core *core;
	const struct cat4016_bus *bus;
	void *bus_data;
	unsigned int size;
	bool loopback;
	struct gpio_desc *latch;
	struct gpio_desc *blank;
	struct pwm_device *pwm;
	u8 *shown;
	u8 *tx;
	u8 *rx;
	bool latched;
	bool latch_low;
	int level;
};

extern const struct cat4016_bus cat4016_bitbang_bus;
extern const struct cat4016_bus cat4016_spi_bus;

int cat4016_chain_get(struct cat4016_chain *chain);
int cat4016_chain_take_over(struct cat4016_chain *chain);
int cat4016_chain_show(struct cat4016_chain *chain, const u8 *frame, int level);
int cat4016_chain_rest(struct cat4016_chain *chain, const u8 *dark);
void cat4016_chain_forget(struct cat4016_chain *chain);

/* Makes the next frame go to the wire, even if it equals the last. */
static inline void cat4016_chain_resend(struct cat4016_chain *chain)
{
	chain->latched = false;
}

static inline bool cat4016_chain_has(const struct cat4016_chain *chain, const u8 *frame)
{
	return chain->latched && !memcmp(frame, chain->shown, chain->size);
}

/* For the transports. */
int cat4016_get_gpio(struct cat4016_chain *chain, const char *name, bool required,
		     struct gpio_desc **gpio);
unsigned int cat4016_longest_send(const struct cat4016_chain *chain);
int cat4016_latch(struct cat4016_chain *chain);

#endif
