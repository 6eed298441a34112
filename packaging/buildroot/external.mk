# SPDX-License-Identifier: GPL-2.0-only
include $(sort $(wildcard $(BR2_EXTERNAL_CAT_LEDS_PATH)/package/*/*.mk))
