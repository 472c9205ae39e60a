// vtk.js, as the independent reader of the files that the product writes.
import vtkPolyData from "@kitware/vtk.js/Common/DataModel/PolyData.js";
import vtkXMLPolyDataReader from "@kitware/vtk.js/IO/XML/XMLPolyDataReader.js";
import vtkXMLReader from "@kitware/vtk.js/IO/XML/XMLReader.js";

const bufferOf = (text) => new TextEncoder().encode(text).buffer;

export function readPolyData(text) {
  const reader = vtkXMLPolyDataReader.newInstance();
  reader.parseAsArrayBuffer(bufferOf(text));
  return reader.getOutputData();
}

/** vtk.js has no class for these kinds, but parses their XML and decodes their arrays. */
export function readElements(text, dataType) {
  const [reader, model, found] = [{}, { dataType }, {}];
  vtkXMLReader.extend(reader, model);
  reader.parseXML = (root, _, ...encoding) => {
    found.elements = (name) => [...root.getElementsByTagName(name)];
    const arrays = found
      .elements("DataArray")
      .map((array) => vtkXMLReader.processDataArray(0, array, ...encoding));
    found.arrays = Object.fromEntries(arrays.map(({ name, values }) => [name, values]));
    model.output = [vtkPolyData.newInstance()];
  };
  reader.parseAsArrayBuffer(bufferOf(text));
  return { ...found, fieldData: model.output[0].getFieldData() };
}
