include $(BR2_EXTERNAL_LEDD_PATH)/package/ledd/ledd.mk
