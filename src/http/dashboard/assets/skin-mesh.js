// A skin on its cover, from the GLB of its result.

/** Those of the flat drawing, so that a bus has one colour in both pictures. A root has the darker one. */
const BUS_COLOURS = [
  [0xa9cdea, 0x1f5c8b],
  [0xf6c98b, 0x9a5b00],
  [0xa5d9c3, 0x11694d],
  [0xe5b8d4, 0x8a3a69],
  [0xeee79a, 0x77700a],
  [0xc4bfe6, 0x4a4191],
];
const COVER_COLOUR = 0x8a929c;
/** A GLB has a header, and then two chunks that each start with their length and their type. */
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/**
 * @typedef {object} Gltf
 * @property {{name: string, primitives: {attributes: {POSITION: number}, indices: number}[]}[]} meshes
 * @property {{bufferView: number}[]} accessors
 * @property {{byteOffset: number, byteLength: number}[]} bufferViews
 */

/** @param {string} name As in "bus 2 root". */
function colourOf(name) {
  const [, bus, root] = /^bus (\d+)( root)?$/.exec(name) ?? [];
  return bus ? BUS_COLOURS[Number(bus) % BUS_COLOURS.length][root ? 1 : 0] : COVER_COLOUR;
}

/** @param {ArrayBuffer} glb */
export function skinMesh(glb) {
  const jsonStart = HEADER_BYTES + CHUNK_HEADER_BYTES;
  const jsonBytes = new DataView(glb).getUint32(HEADER_BYTES, true);
  /** @type {Gltf} */
  const { meshes, accessors, bufferViews } = JSON.parse(
    new TextDecoder().decode(new Uint8Array(glb, jsonStart, jsonBytes)),
  );

  /** @param {number} accessor */
  function bytesOf(accessor) {
    const { byteOffset, byteLength } = bufferViews[accessors[accessor].bufferView];
    const start = jsonStart + jsonBytes + CHUNK_HEADER_BYTES + byteOffset;
    return glb.slice(start, start + byteLength);
  }
  const bodies = meshes.map(({ name, primitives: [{ attributes, indices }] }) => ({
    colour: colourOf(name),
    coordinates: new Float32Array(bytesOf(attributes.POSITION)),
    corners: new Uint32Array(bytesOf(indices)),
  }));

  const coordinates = new Float32Array(bodies.reduce((sum, body) => sum + body.coordinates.length, 0));
  const faces = new Uint32Array(bodies.reduce((sum, body) => sum + body.corners.length, 0));
  const colours = new Uint32Array(faces.length / 3);
  let [vertex, face] = [0, 0];
  for (const body of bodies) {
    coordinates.set(body.coordinates, 3 * vertex);
    faces.set(
      body.corners.map((own) => own + vertex),
      3 * face,
    );
    colours.fill(body.colour, face, face + body.corners.length / 3);
    vertex += body.coordinates.length / 3;
    face += body.corners.length / 3;
  }
  return { coordinates, faces, colourOf: (/** @type {number} */ own) => colours[own] };
}
