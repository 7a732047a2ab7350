#include "xclbin_image.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#define POINTER_ARGUMENT(name, id, offset)                                                         \
    "<arg name='" name "' id='" id "' addressQualifier='1' port='M_AXI_GMEM' offset='" offset      \
    "' size='0x8' hostSize='0x8' type='void*'/>"

static void write_metadata(const char *kernel, xclbin_image *image) {
    snprintf(image->metadata, sizeof image->metadata,
             "<project name='fglqr'><platform><device fpgaDevice='simulated'><core>"
             "<kernel name='%s'>"
             "<port name='M_AXI_GMEM' mode='master' range='0xFFFFFFFF' dataWidth='32'/>"
             "<port name='S_AXI_CONTROL' mode='slave' range='0x1000' dataWidth='32'/>%s%s"
             "</kernel></core></device></platform></project>",
             kernel, POINTER_ARGUMENT("request", "0", "0x10"),
             POINTER_ARGUMENT("reply", "1", "0x1C"));
}

static struct axlf_section_header section(enum axlf_section_kind kind, size_t offset, size_t size) {
    return (struct axlf_section_header){
        .m_sectionKind = kind, .m_sectionOffset = offset, .m_sectionSize = size};
}

void xclbin_describe(const char *kernel, xclbin_image *image) {
    memset(image, 0, sizeof *image);
    memcpy(image->top.m_magic, "xclbin2", sizeof image->top.m_magic);
    image->top.m_signature_length = -1;
    image->top.m_header.m_length = sizeof *image;
    image->top.m_header.m_numSections = 4;
    memset(image->top.m_header.uuid, 0x5A, sizeof image->top.m_header.uuid);

    image->memory.m_count = 1;
    image->memory.m_mem_data[0] =
        (struct mem_data){.m_type = MEM_DDR4, .m_used = 1, .m_size = 1 << 20, .m_tag = "DDR"};

    struct ip_data *unit = image->units.m_ip_data;
    image->units.m_count = 1;
    unit->m_type = IP_KERNEL;
    unit->properties = AP_CTRL_HS << IP_CONTROL_SHIFT;
    unit->m_base_address = 0x10000;
    snprintf((char *)unit->m_name, sizeof unit->m_name, "%s:%s_1", kernel, kernel);

    image->connections.m_count = 2;
    image->second_connection.arg_index = 1;
    write_metadata(kernel, image);

    image->top.m_sections[0] =
        section(MEM_TOPOLOGY, offsetof(xclbin_image, memory), sizeof image->memory);
    image->more_sections[0] =
        section(IP_LAYOUT, offsetof(xclbin_image, units), sizeof image->units);
    image->more_sections[1] = section(CONNECTIVITY, offsetof(xclbin_image, connections),
                                      sizeof image->connections + sizeof image->second_connection);
    image->more_sections[2] =
        section(EMBEDDED_METADATA, offsetof(xclbin_image, metadata), strlen(image->metadata));
}

bool xclbin_write(const xclbin_image *image, size_t size, const char *path) {
    FILE *file = fopen(path, "wb");
    if (file == NULL) {
        return false;
    }
    const bool written = fwrite(image, 1, size, file) == size;
    return fclose(file) == 0 && written;
}
