kernel_libkernel_la_SOURCES +=
