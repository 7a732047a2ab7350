#include "xclbin_file.h"

#include "failure.h"

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char magic[] = "xclbin2";

static struct axlf_section_header section_header(const struct axlf *image, uint32_t index) {
    struct axlf_section_header section;
    memcpy(&section,
           (const char *)image + offsetof(struct axlf, m_sections) + index * sizeof section,
           sizeof section);
    return section;
}

/* A table is a 32-bit count and, from byte `first` on, its entries. */
static bool table_fits(const char *table, uint64_t size, size_t first, size_t entry_size) {
    uint32_t count = 0;
    if (size < first) {
        return false;
    }
    memcpy(&count, table, sizeof count);
    return count <= (size - first) / entry_size;
}

static bool section_fits(const struct axlf *image, struct axlf_section_header section) {
    const uint64_t length = image->m_header.m_length;
    const uint64_t size = section.m_sectionSize;
    if (section.m_sectionOffset > length || size > length - section.m_sectionOffset) {
        return false;
    }
    const char *start = (const char *)image + section.m_sectionOffset;
    switch (section.m_sectionKind) {
    case MEM_TOPOLOGY:
    case ASK_GROUP_TOPOLOGY:
        return table_fits(start, size, offsetof(struct mem_topology, m_mem_data),
                          sizeof(struct mem_data));
    case CONNECTIVITY:
    case ASK_GROUP_CONNECTIVITY:
        return table_fits(start, size, offsetof(struct connectivity, m_connection),
                          sizeof(struct connection));
    case IP_LAYOUT:
        return table_fits(start, size, offsetof(struct ip_layout, m_ip_data),
                          sizeof(struct ip_data));
    default: return true;
    }
}

/* A compute unit is named "kernel:instance". */
static bool lists_the_kernel(const char *layout) {
    uint32_t count = 0;
    memcpy(&count, layout, sizeof count);
    const char *unit = layout + offsetof(struct ip_layout, m_ip_data);
    for (uint32_t i = 0; i < count; i++, unit += sizeof(struct ip_data)) {
        if (memcmp(unit + offsetof(struct ip_data, m_name), KERNEL_NAME ":", sizeof KERNEL_NAME) ==
            0) {
            return true;
        }
    }
    return false;
}

/* What is wrong with the image, or NULL. */
static const char *defect_of(const struct axlf *image, size_t size) {
    if (size == 0) {
        return "is empty";
    }
    if (memcmp(image, magic, size < sizeof magic ? size : sizeof magic) != 0) {
        return "is not an xclbin";
    }
    if (size < sizeof *image || image->m_header.m_length > size) {
        return "is cut off";
    }
    const uint64_t table_end = offsetof(struct axlf, m_sections) +
                               (uint64_t)image->m_header.m_numSections * sizeof *image->m_sections;
    if (table_end > image->m_header.m_length) {
        return "is damaged: its list of sections runs past its end";
    }
    bool has_kernel = false;
    for (uint32_t i = 0; i < image->m_header.m_numSections; i++) {
        const struct axlf_section_header section = section_header(image, i);
        if (!section_fits(image, section)) {
            return "is damaged: a section runs past its end";
        }
        has_kernel =
            has_kernel || (section.m_sectionKind == IP_LAYOUT &&
                           lists_the_kernel((const char *)image + section.m_sectionOffset));
    }
    return has_kernel ? NULL : "holds no kernel " KERNEL_NAME;
}

static size_t read_up_to(int file, char *bytes, size_t size) {
    size_t done = 0;
    while (done < size) {
        const ssize_t count = read(file, bytes + done, size - done);
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0 || errno != EINTR) {
            break;
        }
    }
    return done;
}

static fglqr_status read_checked(int file, const char *path, struct axlf **image, char *why) {
    struct stat facts;
    if (fstat(file, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        return FAILURE(FGLQR_ERROR_NOT_FOUND, why, "the xclbin %.160s is not a file", path);
    }
    struct axlf *bytes = calloc(1, (size_t)facts.st_size + sizeof *bytes);
    if (bytes == NULL) {
        return FAILURE(FGLQR_ERROR_MEMORY, why, "no memory to read the xclbin %.160s", path);
    }
    const char *defect = defect_of(bytes, read_up_to(file, (char *)bytes, (size_t)facts.st_size));
    if (defect != NULL) {
        free(bytes);
        return FAILURE(FGLQR_ERROR_ABI, why, "the xclbin %.160s %s", path, defect);
    }
    *image = bytes;
    return FGLQR_OK;
}

fglqr_status read_xclbin(const char *path, struct axlf **image, char *why) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe would block */
    if (file < 0) {
        return FAILURE(FGLQR_ERROR_NOT_FOUND, why, "the xclbin %.160s cannot be opened: %s", path,
                       strerror(errno));
    }
    const fglqr_status status = read_checked(file, path, image, why);
    close(file);
    return status;
}
