models_libmodels_a_SOURCES +=
